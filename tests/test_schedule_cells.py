"""The grammar of cells and headings, and the vocabulary behind it."""

from collections import defaultdict

import pytest

from schedules import built, picked, read
from shearcheck.checks.books import book_for
from shearcheck.readers.lexer.atoms import get_spelling
from shearcheck.readers.lexer.token_patterns import _encode_kind
from shearcheck.readers.lexer.vocabulary import _load_tables, load_vocabulary

PANEL, NAILS = ("Sheathing", "15/32 OSB"), ("Nailing", "8d @ 4/12")


def one_type(*columns):
    headings, cells = zip(("Mark", "T"), *columns, strict=True)
    return read([headings, cells])


def spaced(edge, field=None, fastener=None, **more):
    return {"edge_spacing": f"{edge} in", "field_spacing": field and f"{field} in", "fastener": fastener} | more


def check_reading(columns, wanted):
    project = one_type(*columns)
    assert [question.ask for question in project.questions] == []
    assert picked(built(project, "T"), wanted) == wanted


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        *((text, {"sheathing": "structural-i"}) for text in ("STRUC 1", "Struct. I", "APA Structural 1", "STR-I PLY")),
        ("WSP – sheathing", {"sheathing": "wsp", "panel": None}),
        ('3/8" CDX plywood', {"sheathing": "wsp", "panel": "plywood", "thickness": "3/8 in"}),
        ('24/16 rated 7/16" OSB (2 sides)', {"panel": "osb", "thickness": "7/16 in", "sides": 2}),
        ("STRUCT 1 15/32 D.S.", {"sheathing": "structural-i", "thickness": "15/32 in", "sides": 2}),
        ('⅝" gyp. bd., unblocked', {"sheathing": "gypsum-wallboard", "thickness": "5/8 in", "blocked": False}),
        ('5/8" (19/32) 4-ply plywood', {"thickness": "19/32 in", "plies": 4}),
        ("11.9 mm OSB", {"thickness": "11.9 mm"}),
        ("7/16 OSB or plywood", {"sheathing": "wsp", "panel": None}),
        ("15/32 STRUCT I OR CDX", {"sheathing": ["structural-i", "wsp"], "thickness": "15/32 in"}),
        ("7/16 OSB OR 15/32 PLYWOOD", {"thickness": ["7/16 in", "15/32 in"]}),
        ("15/32 Struct I plywood or OSB", {"sheathing": "structural-i"}),
        ("3/8 plywood over 1/2 gypsum sheathing", {"thickness": "3/8 in", "over_gypsum": "1/2 in"}),
        ("7/16 OSB, blocking at all unsupported edges", {"blocked": True}),
    ],
)
def test_sheathing(text, wanted):
    check_reading([("Sheathing", text)], wanted)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ('10d COMMON AT 4" O.C.', spaced(4, fastener="10d common")),
        ("8d's @ 4”o/c", spaced(4, fastener="8d")),
        *((text, spaced(6, 12, "8d")) for text in ('8d@6"/12"', "8d @6,12", '8d 12" field, 6" edge', "8d 6:12")),
        ('8d, E.N. 4", F.N. 12"', spaced(4, 12, "8d")),
        ('8d @ 4" E / 12" F', spaced(4, 12, "8d")),
        ("2-1/2 / 12", spaced("2-1/2", 12)),
        ('10d x 3" @ 6"', spaced(6, fastener="10d", fastener_length="3 in")),
        ("0.131 x 2-1/2 @ 4/12", spaced(4, 12, "8d common", fastener_length="2-1/2 in")),
        ('2 1/4" x .148" nails @ 3', spaced(3, fastener="10d common", fastener_length="2-1/4 in")),
        ("8d (0.113) @ 4", spaced(4, fastener="8d box")),
        ('10d (0.131" x 3") @ 4', spaced(4, fastener="8d common", fastener_length="3 in")),
        ("8d common or galv. box @ 4/12", spaced(4, 12, ["8d common", "8d galvanized box"])),
        ('8d @ 6" o.c. at edges and in field', spaced(6, 6, "8d")),
        ("16 ga staples x 1-1/2 @ 3", spaced(3, fastener="16 gage staple", fastener_length="1-1/2 in")),
        ('1 1/4" #6 type W screws @ 8/12', spaced(8, 12, "No. 6 screw", fastener_length="1-1/4 in")),
    ],
)
def test_nailing(text, wanted):
    check_reading([PANEL, ("Nailing", text)], wanted)


def bolts(size, spacing, sill=None):
    return {"bolt": f"{size} in", "spacing": spacing} | ({"thickness": sill} if sill else {})


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [
        ([("Anchor bolts", '1/2" DIA. A.B. AT 36" O.C.')], bolts("1/2", "36 in")),
        ([("Sill to conc. conn.", "5/8 x 10 A.B. @ 2'-8\"")], bolts("5/8", "2'-8\"")),
        ([('5/8"Ø A.B. spacing', '32" o.c.'), ("Mudsill", "3x")], bolts("5/8", "32 in", "3x")),
        ([("Bolt dia.", '5/8"'), ("Bolt spacing (in)", "24")], bolts("5/8", "24 in")),
        ([("Sill", "2x: 5/8 @ 32\n3x: 5/8 @ 48")], [bolts("5/8", "32 in", "2x"), bolts("5/8", "48 in", "3x")]),
        ([("A.B.", "5/8 @ 48 OR 1/2 @ 32")], [bolts("5/8", "48 in"), bolts("1/2", "32 in")]),
        ([("5/8 bolts, 2x sill", "32"), ("5/8 bolts, 3x sill", "48"), ("Sill", "3x")], bolts("5/8", "48 in", "3x")),
        ([("Sill", "SDS 1/4x6 @ 8")], None),
    ],
)
def test_anchor_bolts(columns, wanted):
    check_reading([PANEL, NAILS, *columns], {"sill_plate": wanted})


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [
        ([("Shear value (plf)", "380")], {"seismic": "380 plf"}),
        ([("Allowable shear", "365/260")], {"seismic": "260 plf", "wind": "365 plf"}),
        ([("Wind / seismic (plf)", "365/260")], {"seismic": "260 plf", "wind": "365 plf"}),
        ([("Capacity", "260 (S) 365 (W)")], {"seismic": "260 plf", "wind": "365 plf"}),
        ([("Nominal unit shear capacity vw", "1,065 #/FT")], {"wind": "1065 plf", "level": "nominal"}),
        ([("LRFD design strength, seismic (klf)", "0.53")], {"seismic": "0.53 klf", "level": "factored"}),
    ],
)
def test_stated_capacities(columns, wanted):
    check_reading([PANEL, NAILS, *columns], {"stated_capacity": {"level": "allowable"} | wanted})


@pytest.mark.parametrize(
    ("column", "wanted"),
    [
        *((("Sides", text), {"sides": 1}) for text in ("O.S.", "ONE SIDE OF WALL", "1", "(1)")),
        *((("No. of faces", text), {"sides": 2}) for text in ("D.S.", "BOTH", "2-side", "(2 sides)")),
        (("Both sides", "Y"), {"sides": 2}),
        (("Lumber", "HF"), {"species": "HF"}),
        (("SG", "0.43"), {"specific_gravity": 0.43}),
        (("Wall studs", '2x6 Hem-Fir #2 @ 24" o.c.'), {"species": "HF", "framing_spacing": "24 in"}),
        (("Blkg", "N"), {"blocked": False}),
        (("Panel edge blocking", "3x"), {"blocked": True, "edge_framing": "3x"}),
        (("Horiz. joints", "UNBLOCKED"), {"blocked": False}),
        (("Studs at panel joints", "(2) 2x6"), {"edge_framing": "2-2x"}),
        (("Framing at abutting edges", '3" nominal'), {"edge_framing": "3x"}),
        (("Nail style", "BOX"), {"fastener": "8d box"}),
        (("Fastener length (in)", "2"), {"fastener_length": "2 in"}),
    ],
)
def test_other_columns(column, wanted):
    check_reading([PANEL, NAILS, column], wanted)


def test_a_description_may_hold_everything():
    text = '7/16" OSB, 2 SIDES, ALL EDGES BLOCKED. 8d @ 3" O.C. EDGES / 12" FIELD. 3x AT JOINTS. 5/8" A.B. @ 16"'
    wanted = spaced(3, 12, "8d", sides=2, blocked=True, edge_framing="3x", sill_plate=bolts("5/8", "16 in"))
    check_reading([("Description", text)], wanted)


def test_two_unlike_faces_in_one_cell():
    project = one_type(("Sheathing", "7/16 OSB exterior, 1/2 gypsum interior"), ("Nailing", "8d @ 6/12; 5d cooler @ 7"))
    back = project.data["assembly"][built(project, "T")[0]["opposite_face"]]
    assert picked([back], ["sheathing", "fastener"]) == {"sheathing": "gypsum-wallboard", "fastener": "5d cooler"}


@pytest.mark.parametrize(
    ("column", "text"),
    [
        *(("Sheathing", f"15/32 {name}") for name in ("ZIP-R", "DENSGLASS SHEATHING", "OSB ON STEEL STUDS", "STR")),
        *(("Sheathing", text) for text in ("15/32 FIBER SHEATHING", "15/32 7/16 OSB", "(2) LAYERS 15/32 OSB", "A")),
        *(("Nailing", text) for text in ("8d FINISH @ 4", "8d @ 12/4", "8d @ 4 6 8 12", "8d (2) @ 6", "8d ZORP @ 4")),
        *(
            ("Nailing", text)
            for text in ("8d common (0.113) @ 4", "8d @ 6 EXCEPT 4 AT GARAGE", "SEE PLAN", "8d/10d @ 4")
        ),
        ("Studs", "2x6 ponderosa"),
        ("Sides", "3"),
        ("Allowable shear", "380 or so"),
        ("Detail", "UNBLOCKED AT GABLE"),
        ("Zorp", "7"),
    ],
)
def test_a_cell_that_is_not_understood_is_a_question_about_that_cell(column, text):
    project = one_type(*{**dict([PANEL, NAILS]), column: text}.items())
    assert [question.elements for question in project.questions] == [["T"]]
    assert "row" in project.questions[0].place


def test_a_makers_anchor_in_place_of_bolts_is_asked_about_and_the_bolts_are_checked():
    project = one_type(PANEL, NAILS, ("Anchors", "1/2 @ 72 OR MASA @ 72"), ("Allowable shear", "380"))
    assert [(q.text, q.affects) for q in project.questions] == [("MASA", ["anchorage"])]
    assert built(project, "T")[0]["sill_plate"] == bolts("1/2", "72 in")


def test_the_vocabulary_gives_each_phrase_one_meaning():
    tables = _load_tables()
    meanings = defaultdict(set)
    for table in tables.keys() - {"heading", "nails", "ambiguous", "column", "story", "runs", "hint", "connector"}:
        for entry, phrases in tables[table].items():
            for phrase in filter(str.strip, phrases.split(",")):
                words = get_spelling(phrase)
                meanings["".join(words) if all(len(w) == 1 and w.isalpha() for w in words) else words].add(entry)
    assert {words: found for words, found in meanings.items() if len(found) > 1} == {}
    kinds = {term.kind for term in load_vocabulary().terms.values()}
    assert len(set(map(_encode_kind, kinds))) == len(kinds)


def test_the_vocabularys_nails_are_the_sizes_that_the_rules_use():
    rows = {(row["size"], row["type"]): row for row in book_for("sdpws-2021").table("nails").rows}
    known = [(nail, rows[nail[:2]]) for nail in load_vocabulary().nails if nail[:2] in rows]
    assert len(known) > 10
    for nail, row in known:
        assert (nail.diameter, nail.length) == pytest.approx((row["diameter"] * 12, row["length"] * 12))
