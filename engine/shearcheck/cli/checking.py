"""Read and check one design as the command line describes it, alone or as one of a folder."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from typing import Any

from shearcheck import api
from shearcheck.cli.arguments import SETTING_FLAGS
from shearcheck.cli.output import pairs
from shearcheck.errors import refuse
from shearcheck.model.project import Project
from shearcheck.result import Result

EXIT_STATUS = {"pass": 0, "fail": 1, "open": 3}


def load_design(args: Namespace, files: Sequence[str], earlier: Mapping[str, Any] | None = None) -> Project:
    flags = {name: value for name in SETTING_FLAGS if (value := getattr(args, name)) is not None}
    # A project's own method says what its capacities are stated for, so --method does not replace it.
    fallbacks = {"code": args.code, "method": args.method}
    sources = [*files, *filter(None, [args.settings])]
    return api.read(sources, {**(earlier or {}), **pairs(args.set), **flags}, args.rules, args.decimal, fallbacks)


def check_and_render(args: Namespace, files: Sequence[str], form: str) -> tuple[Result, str | bytes]:
    if args.brief and args.detail.lower() == "full":
        raise refuse("--detail", "A brief report has no steps. Give --brief or --detail full, not both.")
    brief = args.brief or form in ("text", "csv", "xlsx", "docx")
    result = api.check(load_design(args, files), args.code, method=args.method, units=args.units, brief=brief)
    return result, api.render(result, form, report=args.report, detail=args.detail, previous=args.previous)
