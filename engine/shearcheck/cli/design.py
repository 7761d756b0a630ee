"""The commands that take a design: check, compare, verify and convert."""

import sys
from argparse import Namespace
from pathlib import Path

from shearcheck import api
from shearcheck.cli.arguments import SETTING_FLAGS
from shearcheck.cli.checking import EXIT_STATUS, check_and_render, load_design
from shearcheck.cli.output import choose_format, emit
from shearcheck.errors import refuse
from shearcheck.files import decode, parse_toml, read_bytes

_VERIFY_STATUS = {"reproduces": 0, "edited": 1, "unusable": 2, "outdated": 3}
_DESIGN_CHANGED = 4


def check(args: Namespace) -> int:
    if any(Path(name).is_dir() for name in args.files):
        from shearcheck.cli.batch import check_folder

        return check_folder(args)
    form = choose_format(args)
    result, report = check_and_render(args, args.files, form)
    emit(report, form, args.output, [*result.project.paths, *map(Path, filter(None, [args.previous]))])
    if args.output:
        from shearcheck.report.content.overview import verdict

        emit(f"{result.status.upper()}: {verdict(result).text}\nWrote {args.output}\n", "text")
    return EXIT_STATUS[result.status]


def compare(args: Namespace) -> int:
    if args.code:
        raise refuse("--code", "A comparison takes --codes, with commas between them.")
    form, project = choose_format(args), load_design(args, args.files)
    comparison = api.compare(project, args.codes, method=args.method, units=args.units, forces=args.forces)
    emit(api.render(comparison, form), form, args.output, project.paths)
    if args.output:
        verdicts = ", ".join(f"{result.status.upper()} under {result.code}" for result in comparison.results)
        emit(f"{verdicts}\nWrote {args.output}\n", "text")
    return 0


def _verify_all(paths: list[Path]) -> int:
    from shearcheck.verification.folder import verify_all

    listing = verify_all(paths)
    emit("\n".join([*listing.lines(), ""]), "text")
    return _VERIFY_STATUS[listing.worst]


def verify(args: Namespace) -> int:
    from shearcheck.report.records.saved import read_saved
    from shearcheck.verification import verify as verify_report

    flags = [
        name
        for name in (*SETTING_FLAGS, "code", "method", "set", "settings", "decimal", "rules")
        if getattr(args, name)
    ]
    report = args.reports[0]
    is_list = len(args.reports) > 1 or Path(report).is_dir()
    if is_list and args.against:
        raise refuse("--against", "A design goes with one report. Name the report, not its folder or several.")
    if flags and not args.against:
        raise refuse(f"--{flags[0].replace('_', '-')}", "This describes a design, so it goes with --against.")
    if is_list:
        return _verify_all(list(map(Path, args.reports)))
    design = args.against and load_design(args, args.against, read_saved(report).flags_for(args.against))
    found = verify_report(report, design, code=args.code, method=args.method)
    emit("\n".join([found.heading, *found.messages, ""]), "text")
    return _VERIFY_STATUS[found.status] or (_DESIGN_CHANGED if found.design_changes else 0)


def questions(args: Namespace) -> int:
    from shearcheck.report.formats.answer_file import write_answers

    target, files, earlier, written = Path(args.output or ""), list(args.files), "", []
    if args.output and target.suffix.lower() != ".toml":
        raise refuse(args.output, "Answers go in a .toml file.")
    if target.is_file():
        earlier, _ = decode(read_bytes(target), args.output)
        given = [Path(name) for name in (*files, args.settings) if name]
        files += [] if any(path.exists() and path.samefile(target) for path in given) else [args.output]
    project = load_design(args, files)
    for answer in parse_toml(earlier, args.output).get("answer", ()):
        written.append({key: value for key, value in answer.items() if key != "means"})
    text, count = write_answers(project, earlier, written)
    emit(text, "toml", args.output)
    if args.output:
        emit(f"Wrote {count} new {'question' if count == 1 else 'questions'} to {args.output}\n", "text")
    for question in (question for question in project.questions if not question.subject):
        print(
            f"Only a change to the schedule or its settings can settle this: {question.place}: {question.ask}",
            file=sys.stderr,
        )
    return 0


def convert(args: Namespace) -> int:
    from shearcheck.report.formats.project_file import write_project

    project = load_design(args, args.files)
    if args.rules:
        # Otherwise the new file would be checked without them.
        project.data["project"]["overlays"] = [str(Path(own.folder).resolve()) for own in project.rule_sets]
    emit(write_project(project), "toml", args.output, project.paths)
    if asked := len(project.questions):
        print(
            f"The file holds {asked} of the reader's questions. Delete each [[question]] once it is settled.",
            file=sys.stderr,
        )
    if unread := sum(not reading.meaning for reading in project.readings):
        print(
            f"{unread} rows, columns or cells were left unread. The file's first comments list them.", file=sys.stderr
        )
    return 0
