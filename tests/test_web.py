"""The routes and guards of the local page, without a browser."""

import io
import json

import pytest
import tomli_w

import shearcheck
from conftest import ROOT
from shearcheck.report.content.side_by_side import side_by_side
from shearcheck.report.formats.writers import write_html_body
from shearcheck.report.render import FORMATS
from shearcheck.rulebook.ruleset import read_rule_set
from shearcheck.web.app import create_app
from shearcheck.web.guards import UPLOAD_BYTES
from worked_cases import design

HOUSE = (ROOT / "examples/house.toml").read_bytes()


@pytest.fixture
def client():
    return create_app().test_client()


def post(client, path, content=HOUSE, name="p.toml", headers=None, **form):
    return client.post(path, data={"files": (io.BytesIO(content), name), **form}, headers=headers)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.test"},
        {"Host": "localhost.example.test"},
        {"Origin": "http://example.test"},
        {"Origin": "null"},
        {"Origin": "http://localhost:81"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_foreign_hosts_and_origins_are_refused(client, headers):
    assert post(client, "/files/report", headers=headers).status_code == 403
    assert post(client, "/files/report", headers={"Origin": "http://localhost"}).status_code == 200


def test_an_upload_over_the_limit_is_refused(client):
    response = post(client, "/files/report", b" " * UPLOAD_BYTES)
    assert (response.status_code, "larger than the limit" in response.text) == (413, True)


def test_an_upload_never_reaches_the_disk(client, monkeypatch):
    monkeypatch.setattr("werkzeug.formparser.SpooledTemporaryFile", None)
    assert post(client, "/files/report", HOUSE + b"#" * 2_000_000).status_code == 200


def test_an_upload_cannot_name_a_path_on_the_server(client):
    overlay = ROOT / "examples/los-angeles"
    content = tomli_w.dumps(design(project={"code": "sdpws-2021", "overlays": [str(overlay)]})).encode()
    refused = post(client, "/files/report", content)
    assert (refused.status_code, "serve --rules" in refused.text) == (422, True)
    assert "los-angeles" in post(create_app([read_rule_set(overlay)]).test_client(), "/files/report", content).text
    assert client.get("/assets/../pyproject.toml").status_code == 404
    assert client.get("/rules", query_string={"code": str(overlay)}).status_code == 404


@pytest.mark.parametrize("report", ["calculation", "corrections", "comparison"])
@pytest.mark.parametrize("form", FORMATS)
def test_every_report_downloads_in_every_format(client, report, form):
    response = post(
        client, "/files/download", tomli_w.dumps(design()).encode(), code="sdpws-2021", report=report, format=form
    )
    assert response.status_code == 200
    assert f"filename={report}." in response.headers["Content-Disposition"]
    assert response.data.startswith(
        {"pdf": b"%PDF", "xlsx": b"PK", "json": b"{", "html": b"<!doc", "md": b"# "}.get(form, b"")
    )


def test_the_page_gives_the_same_report_as_the_command(client, cli):
    assert (
        post(client, "/files/download", name="house.toml", format="json").text
        == cli("check", "examples/house.toml", "--format", "json").out
    )


def test_errors_come_back_by_line(client):
    problems = post(client, "/files/report", HOUSE.replace(b'"14 ft"', b"14")).json["problems"]
    assert [problem["place"] for problem in problems] == ["p.toml:16"]


def test_the_form_refuses_a_file_that_it_cannot_hold_whole(client):
    one_wall = (ROOT / "reports/web/example-wall.toml").read_bytes()
    assert json.loads(post(client, "/wall/open", one_wall).text)["height"] == "8 ft"
    for content in (HOUSE, one_wall + b"toe_nailed = true"):
        assert "more than the form can show" in post(client, "/wall/open", content).text


def test_the_page_asks_for_the_largest_hold_down_that_any_segment_needs():
    # Under wind each segment takes 100 plf, and T = 800 - 0.6 * 100 * b / 2: 440 lb at 12 ft and 680 lb at 4 ft.
    wall = {"segments": ["12 ft", "4 ft"], "seismic": "", "wind": "1600 lb", "dead_load": "100 plf"}
    result = shearcheck.check(design(wall=wall), "sdpws-2015")
    assert "at least 680 lb" in write_html_body(side_by_side([result], result))


def test_the_files_page_compares_the_codes_that_are_ticked_and_prints_the_steps_that_are_asked_for(client):
    def made(**form):
        return client.post("/files/download", data={"files": (io.BytesIO(HOUSE), "h.toml"), "format": "json"} | form)

    assert json.loads(made(report="comparison", codes=["ibc-2018", "ibc-2024"]).data)["codes"] == [
        "ibc-2018",
        "ibc-2024",
    ]
    assert json.loads(made(steps="brief").data)["record"]["options"]["brief"] is True
    assert json.loads(made(steps="full").data)["record"]["options"]["detail"] == "full"
