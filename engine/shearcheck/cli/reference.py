"""The commands that need no project: rules and capacity."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from shearcheck.api import default_codes
from shearcheck.checks.books import book_for, declared_inputs
from shearcheck.cli.output import choose_format, emit, pairs
from shearcheck.errors import InputError, excerpt, refuse, suggest
from shearcheck.files import write_atomically
from shearcheck.model.assembly import Assembly
from shearcheck.readers.cells.construction import Context, read_construction
from shearcheck.readers.cells.figures import NumberParser
from shearcheck.readers.elements.parts import build_assembly
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.reference import pages
from shearcheck.reference.capacity import capacities, capacity_page
from shearcheck.reference.diff import diff
from shearcheck.report.document import Document
from shearcheck.report.formats.writers import NOTATIONS, write
from shearcheck.report.records.record import FORMAT
from shearcheck.rulebook.codes import codes
from shearcheck.rulebook.ruleset import TABLES, RuleSet, read_rule_set, shipped, shipped_ids
from shearcheck.rulebook.validate import validate

_ASSUMED = {"species": "DF-L", "blocked": True}


def _own(args: Namespace) -> list[RuleSet]:
    return [read_rule_set(Path(path)) for path in args.rules]


def _emit(document: Document, args: Namespace, own: list[RuleSet]) -> int:
    if (form := choose_format(args)) not in (*NOTATIONS, "json"):
        raise refuse("format", f"Use one of: {', '.join(NOTATIONS)}, json.")
    emit(write(document, form), form, args.output, [path for rule_set in own for path in rule_set.paths])
    return 0


def _validate(args: Namespace) -> int:
    rule_set = read_rule_set(Path(args.path))
    if rule_set.id in shipped_ids() and Path(rule_set.folder).resolve().parent.name == "rules":
        from shearcheck.checks.schema import schema
        from shearcheck.rulebook.codes import books_with

        # In the source tree, a shipped set's tables are in another folder.
        tables = {name: text for name, text in shipped(rule_set.id).files.items() if name.startswith(TABLES)}
        books = list(books_with(RuleSet(tables | rule_set.files, rule_set.folder, shipped=True), schema()))
        for book in books:
            validate(book)
        emit(f"{rule_set.id} is valid in {', '.join(book.code.id for book in books)}.\n", "text")
        return 0
    declared_inputs([rule_set])
    names = [args.code] if args.code else [rule_set.id] if rule_set.manifest.stack else [code.id for code in codes()]
    valid, errors = {}, {}
    for name in names:
        try:
            valid[name] = book_for(name, [rule_set])
        except InputError as error:
            errors[name] = error
    if not valid:
        raise min(errors.values(), key=lambda error: len(error.problems))
    lines = [f"{rule_set.id} {rule_set.manifest.version} ({rule_set.hash[:12]}) is valid with {', '.join(valid)}."]
    lines += (f"  {change.action} {change.rule}" for change in list(valid.values())[-1].changes)
    lines += (f"It does not fit {name}: {error.problems[0]}" for name, error in errors.items())
    emit("\n".join([*lines, ""]), "text")
    return 0


def _export(args: Namespace, own: list[RuleSet]) -> int:
    import tomli_w

    folder = Path(args.output or args.code)
    found = next((rule_set for rule_set in own if rule_set.id == args.code), None)
    if not found and args.code not in shipped_ids():
        raise refuse("code", f"{excerpt(args.code)} is not a known rule set. {suggest(args.code, shipped_ids())}")
    files = (found or shipped(args.code)).flat
    if folder.exists():
        raise refuse(folder, "This already exists. Give -o the name of a new folder.")
    try:
        (folder / TABLES).mkdir(parents=True)
    except OSError as error:
        raise refuse(folder, f"The folder cannot be made: {error.strerror}.") from None
    for name, content in files.items():
        write_atomically(folder / name, tomli_w.dumps(content))
    emit(f"Wrote {len(files)} files to {folder}\n", "text")
    return 0


def rules(args: Namespace) -> int:
    if args.topic == "validate":
        return _validate(args)
    own = _own(args)
    if args.topic == "export":
        return _export(args, own)
    if args.topic == "list":
        return _emit(pages.rule_set_list(own), args, own)
    if args.topic == "diff":
        return _emit(diff(book_for(args.before, own), book_for(args.after, own)), args, own)
    book = book_for(args.code, own)
    return _emit(pages.audit(book) if args.topic == "audit" else pages.show(book, args.query), args, own)


def _described(text: str) -> dict[str, Any]:
    vocabulary = load_vocabulary()
    read, *others = read_construction(tokenize(text[:600], vocabulary), Context("nailing"))
    if others or any(key.startswith("back.") for key in read):
        raise ValueError("Give one sheathing and one nailing at a time.")
    # A flag may give the sheathing.
    keys = build_assembly({"sheathing": "wsp"} | read, vocabulary) | (
        {"sides": read["sides"]} if "sides" in read else {}
    )
    return {key: value for key, value in keys.items() if key != "sheathing" or read.keys() & {key, "is_wood_panel"}}


def _assembly(args: Namespace) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    flags = {name: value for name in Assembly.model_fields if (value := getattr(args, name, None)) is not None}
    try:
        if typed := " ".join(args.assembly):
            keys = _described(typed)
        for name, text in (flags | pairs(args.set)).items():
            if name not in Assembly.model_fields:
                raise ValueError(f"{excerpt(name)} is not a key of an assembly. {suggest(name, Assembly.model_fields)}")
            keys[name] = NumberParser("point").field(text, "in", Assembly.model_fields[name])
    except ValueError as error:
        raise refuse("assembly", str(error)) from None
    return keys | ({"blocked": False} if args.unblocked else {})


def capacity(args: Namespace) -> int:
    keys, own = _assembly(args), _own(args)
    sides = keys.pop("sides", 1)
    assumed = {
        key: value
        for key, value in _ASSUMED.items()
        if key not in keys and (key != "species" or "specific_gravity" not in keys)
    }
    found = capacities(keys | assumed, sides, args.codes.split(",") if args.codes else default_codes(), own)
    if choose_format(args) == "json":
        data = {"format": FORMAT, "assembly": keys, "assumed": assumed, "sides": sides, "codes": found}
        emit(json.dumps(data) + "\n", "json", args.output)
        return 0
    words = [
        f"{key.replace('_', ' ')} {str(value).replace('True', 'yes').replace('False', 'no')}"
        for key, value in (keys | assumed).items()
    ]
    described = ", ".join(f"{word} (assumed)" if index >= len(keys) else word for index, word in enumerate(words))
    return _emit(capacity_page(found, described + (", both faces" if sides == 2 else ""), args.units), args, own)
