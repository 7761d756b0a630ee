"""The commands and their flags."""

import argparse

from shearcheck.version import VERSION

# Flags that set the key of the same name in [project].
SETTING_FLAGS = {
    "force_level": "asd if forces are 0.7E and 0.6W; strength if they are E and W",
    "sdc": "seismic design category, A to F",
    "sds": "short-period design acceleration",
    "risk_category": "I to IV",
    "species": "framing species where none is given, such as DF-L",
    "framing_spacing": 'stud spacing where none is given, such as "16 in"',
    "job": "job number",
    "revision": "revision",
    "prepared_by": "who prepared the design",
    "checked_by": "who will sign as its checker",
}


def _rules(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rules", action="append", default=[], metavar="PATH", help="folder of an overlay or an edition"
    )


def _output(parser: argparse.ArgumentParser, formats: str) -> None:
    parser.add_argument("--format", help=f"{formats}; by default it follows the extension of OUT")
    parser.add_argument("-o", "--output", metavar="OUT", help="file to write, in place of standard output")


def _inputs(parser: argparse.ArgumentParser) -> None:
    _rules(parser)
    group = parser.add_argument_group("project settings", "These win over the files.")
    group.add_argument("--code", help="the code to check against; see `shearcheck rules list`")
    group.add_argument("--method", help="ASD or LRFD")
    for name, text in SETTING_FLAGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", help=text)
    group.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="any other key of [project]")
    group.add_argument("--settings", metavar="FILE", help="a TOML file with settings or answers for a schedule")
    group.add_argument("--decimal", help="point or comma, where a schedule's numbers could be read either way")


def _design(parser: argparse.ArgumentParser, formats: str = "text, html, md, json, pdf, csv or xlsx") -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a project file (.toml), schedules (.csv, .xlsx, .xls, .ods, .pdf), or both",
    )
    _output(parser, formats)
    parser.add_argument("--units", help="us or si")
    _inputs(parser)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="shearcheck",
        description="Check wood shear walls, diaphragms and portal frames against SDPWS and the IBC.",
        epilog="Exit status of check: 0 pass, 1 fail, 2 unusable input, 3 open (more input is needed).",
    )
    parser.add_argument("--version", action="version", version=f"shearcheck {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=text, description=text, allow_abbrev=False)

    check = command("check", "Check a design, or each project in a folder, and write the report.")
    _design(check, "text, html, md, json, pdf, csv, xlsx, or docx for the correction letter")
    check.add_argument("--brief", action="store_true", help="leave the steps out")
    check.add_argument("--detail", default="standard", help="standard (the default), or full for every step")
    check.add_argument("--report", default="calculation", help="calculation (the default) or corrections")
    check.add_argument(
        "--previous", metavar="RESULT", help="an earlier HTML, JSON or PDF report, to mark what is resolved"
    )

    compare = command("compare", "Check a design under several codes, and explain the differences.")
    _design(compare)
    compare.add_argument("--codes", help="separated by commas; by default the SDPWS editions")
    compare.add_argument("--forces", metavar="CODE", help="hold the derived forces at those of this code")

    verify = command("verify", "Tell whether a saved report was edited, and whether its figures still stand.")
    verify.add_argument("reports", nargs="+", metavar="REPORT", help="HTML, JSON or PDF reports, or folders of them")
    verify.add_argument("--against", nargs="+", metavar="FILE", help="the design that the report should belong to")
    _inputs(verify)

    init = command("init", "Write a starter project file (.toml) or workbook (.xlsx).")
    init.add_argument("file", nargs="?", default="project.toml", metavar="FILE")

    convert = command("convert", "Turn schedules into a project file.")
    convert.add_argument("files", nargs="+", metavar="FILE")
    convert.add_argument("-o", "--output", metavar="OUT")
    _inputs(convert)

    questions = command("questions", "Write the questions about a schedule as a settings file, to answer there.")
    questions.add_argument("files", nargs="+", metavar="FILE")
    questions.add_argument("-o", "--output", metavar="OUT", help="the file of answers; one that exists is added to")
    _inputs(questions)

    capacity = command("capacity", "Look a wall assembly up across editions.")
    capacity.add_argument("assembly", nargs="*", help='as a schedule gives it: "15/32 OSB" "8d @ 4"')
    for name in (
        "sheathing",
        "thickness",
        "fastener",
        "edge-spacing",
        "field-spacing",
        "framing-spacing",
        "species",
        "panel",
    ):
        capacity.add_argument(f"--{name}")
    capacity.add_argument("--unblocked", action="store_true")
    capacity.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="any other key of an assembly"
    )
    capacity.add_argument("--codes", help="separated by commas; by default the SDPWS editions")
    capacity.add_argument("--units", default="us", choices=["us", "si"])
    _rules(capacity)
    _output(capacity, "text, html, md, json or pdf")

    topics = command("rules", "Read the rule sets.").add_subparsers(dest="topic", required=True, metavar="TOPIC")
    for name, text, positionals in (
        ("list", "List the codes and rule sets.", []),
        ("show", "Show a code's rules, or those with one id or clause.", ["code"]),
        ("diff", "Say what changed between two codes.", ["before", "after"]),
        ("audit", "List the unverified rules of a code, as a checklist.", ["code"]),
    ):
        topic = topics.add_parser(name, help=text, description=text)
        for positional in positionals:
            topic.add_argument(positional)
        if name == "show":
            topic.add_argument("query", nargs="?", metavar="ID_OR_CLAUSE")
        _rules(topic)
        _output(topic, "text, html, md, json or pdf")
    export = topics.add_parser("export", help="Write out a whole edition as a folder that stands alone.")
    export.add_argument("code")
    export.add_argument("-o", "--output", metavar="FOLDER", help="a new folder; by default it is named after the code")
    _rules(export)
    validate = topics.add_parser("validate", help="Check a folder of rules.")
    validate.add_argument("path", metavar="PATH")
    validate.add_argument("--code", help="the code that an overlay goes on; by default every code is tried")

    serve = command("serve", "Start the local web page.")
    serve.add_argument("--host", default="127.0.0.1", help="address to listen on (default: this computer only)")
    serve.add_argument("--port", type=int, help="port to listen on (default: 8765, or any that is free)")
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")
    _rules(serve)
    return parser
