"""Characters that the PDF's fonts lack are never dropped in silence."""

import io
from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest

import shearcheck
from worked_cases import design

NOTICE = "The fonts of this PDF lack some characters"


def project(name, wall="W"):
    return design(project={"name": name, "code": "sdpws-2021"}, more={"wall": [{"id": wall}]})


def words(pdf):
    return " ".join(word for page in pypdf.PdfReader(io.BytesIO(pdf)).pages for word in page.extract_text().split())


@pytest.mark.parametrize(
    ("char", "number"),
    [("北", "5317"), ("😀", "1F600"), ("\u06d2", "06D2"), ("\ue000", "E000")],
    ids=["CJK", "emoji", "Arabic", "private"],
)
def test_a_lost_character_is_named_in_the_terminal_and_in_the_pdf(cli, write, folder, char, number):
    ran = cli("check", write("p.toml", project(f"Job {char}", f"W{char}")), "-o", "r.pdf")
    assert (ran.status, ran.err.startswith("warning: The PDF's fonts lack"), f"U+{number}" in ran.err) == (
        3,
        True,
        True,
    )
    text = words((folder / "r.pdf").read_bytes())
    assert [part in text for part in (NOTICE, f"Job [U+{number}]", f"W[U+{number}]", "\0")] == [True, True, True, False]


def test_such_a_pdf_verifies_and_its_record_keeps_the_characters(cli, write):
    cli("check", write("p.toml", project("北京", "東")), "--brief", "-o", "r.pdf")
    ran = cli("verify", "r.pdf", "--against", "p.toml")
    assert (ran.status, ran.out.splitlines()[0], ran.err) == (0, "REPRODUCES", "")


def test_what_the_fonts_have_is_left_alone(cli, write, folder):
    ran = cli("check", write("p.toml", project("Café Ωμέγα Дом مرحبا e\u0301 ✓\ufe0f")), "-o", "r.pdf")
    text = words((folder / "r.pdf").read_bytes())
    assert (ran.err, "Дом" in text, "U+" in text, "\0" in text) == ("", True, False, False)


def test_the_library_warns_of_a_comparison_and_a_letter_too():
    data = project("北")
    for found, options in (shearcheck.compare(data), {}), (shearcheck.check(data), {"report": "corrections"}):
        with pytest.warns(UserWarning, match=r"北 \[U\+5317\]"):
            assert NOTICE in words(shearcheck.render(found, "pdf", **options))


def test_a_folder_run_names_the_project(cli, write, monkeypatch):
    monkeypatch.setattr("shearcheck.cli.batch.ProcessPoolExecutor", lambda *_, **__: ThreadPoolExecutor(1))
    write("jobs/a.toml", project("北"))
    assert "warning: a.toml: The PDF's fonts lack 北" in cli("check", "jobs", "--brief", "--format", "pdf").err
