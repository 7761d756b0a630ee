"""Find a maker's model in the catalogue by the name that a drawing gives it. A similar number is never a match."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.ruleset import shipped
from shearcheck.rulebook.tables import Row, Table

BOLTED_TABLE, COIL_TABLE, PRECUT_TABLE = "hold-downs", "coil-straps", "precut-straps"
HOLD_DOWN_TABLES = (BOLTED_TABLE, "embedded-straps", COIL_TABLE, "floor-straps")
CONNECTOR_TABLES = ("shear-clips", "screws")
CATALOGUE_TABLES = (*HOLD_DOWN_TABLES, PRECUT_TABLE, *CONNECTOR_TABLES)
_COUNT = re.compile(r"\(([1-4])\)[ -]*|([1-4])[ -]*(?=[A-Z])|(DOUBLE|DBL\.?) ")
_MAKER = r"\b(?:SIMPSON|STRONG[- ]?TIE|SST)\b"
# Words beside a name that do not change the model. A rim joist (RJ) model has the loads of the plain one.
_IGNORED = re.compile(
    rf"{_MAKER}|[#®™]|\b(?:HOLD-? ?DOWNS?|HOLDOWNS?|(?:COIL(?:ED)? )?STRAPS?|CLIPS?|SCREWS?|(?:TENSION )?TIES?|BY)\b"
    r"|\(?\bOR (?:APPROVED )?EQ(?:UAL|UIV(?:ALENT)?)?\b\.?\)?|\(?\b(?:TYP|MIN)\b\.?\)?"
    r"|\((?:OR )?RJ\)|(?:/|\bOR\b) ?\d*RJ\b|\([^()]*\bRIM(?: JOISTS?)?\)"
    r"|\b(?:W/|WITH) ?(?:SSTB|SB|PAB) ?\d[\dX/ L-]*$"
)
_ALTERNATIVE = re.compile(r"\bOR\b|(?<!\bW)/(?= *[A-Z(])")
_CUT_LENGTH = re.compile(r" ?[X×] ?(\d\d+) ?(?:\"|IN\.?)?(?: LONG| LG\.?)?$")
_NAIL = re.compile(r"(0\.\d+) x ([\d.]+)")
_NOT_FOUND = "Check its spelling."

type _Index = dict[str, set[tuple[str, str]]]


class Match(NamedTuple):
    """`model` and `kind` are None for a name that is absent or ambiguous. `cut_length` is a coil strap's, in feet."""

    pieces: int
    model: str | None
    kind: str | None
    hint: str = ""
    cut_length: float | None = None


def _normalize_name(name: str) -> str:
    return re.sub(r"[\s\"'-]", "", re.sub(r"(?<=\d)[- .]1/2", ".5", name.upper().replace("×", "X")))


def split_alternatives(name: str) -> list[str]:
    """Return each model that `name` offers, as in `HDU2 OR STHD10`, without the words that do not change it."""
    return [" ".join(piece.split()).strip(", ") for piece in _ALTERNATIVE.split(_IGNORED.sub(" ", name.upper()))]


class Catalogue:
    """Index of the models in `tables`, by whole name or alias, and then by the name without its screws."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._rows: dict[tuple[str, str], list[Row]] = defaultdict(list)
        self._by_name: _Index = defaultdict(set)
        self._by_prefix: _Index = defaultdict(set)
        overlay_names = set()
        for table in tables:
            for row in table.rows:
                model = str(row.get("model", ""))
                self._rows[model, table.name].append(row)
                for name in (model, *str(row.get("also", "")).split(";")):
                    self._by_name[_normalize_name(name)].add((model, table.name))
                # HDU2-SDS2.5 is also written HDU2, HDU2-SDS and HDU2-SDS25.
                for name in (model.partition("-")[0], re.sub(r"(?<=SDS)[\d.]+$", "", model), model.replace(".", "")):
                    self._by_prefix[_normalize_name(name)].add((model, table.name))
                overlay_names |= {_normalize_name(model)} if "cite" in row else set()
        # An overlay's HDU5 may or may not mean to replace the catalogue's HDU5-SDS2.5.
        for name in overlay_names:
            for model, _ in self._by_prefix.get(name, ()):
                self._by_name[_normalize_name(model)] |= self._by_name[name]
        self.find = lru_cache(maxsize=1024)(self._find)

    def list_hold_down_models(self) -> list[str]:
        return list(dict.fromkeys(model for model, kind in self._rows if model and kind in HOLD_DOWN_TABLES))

    def get_rows(self, match: Match) -> list[Row]:
        return self._rows.get((match.model or "", match.kind or ""), [])

    def find_hold_down(self, name: str, *, is_at_opening: bool = False) -> Match:
        """Return the match for `name`. A precut strap takes its load across a floor, unless `is_at_opening`."""
        matches = [self.find(name, HOLD_DOWN_TABLES), self.find(name, (PRECUT_TABLE,))]
        return next((match for match in (matches[::-1] if is_at_opening else matches) if match.kind), matches[0])

    def find_nailing(self, match: Match, diameter: float, length: float, is_dense: bool) -> tuple[str, float]:
        """Return the largest nail listed for `match` within `diameter` and `length`, in inches, and its full count.

        If none is listed, return no name and the largest count of any nail.
        """
        sized = ((_NAIL.fullmatch(str(row.get("fastener"))), row) for row in self.get_rows(match))
        rows = {(float(nail[1]), float(nail[2])): row for nail, row in sized if nail}
        sizes = [size for size in rows if size[0] <= diameter + 1e-6 and size[1] <= length + 1e-6]
        candidates = [rows[max(sizes)]] if sizes else list(rows.values())
        counts = (row.get("df_nails" if is_dense else "spf_nails", row.get("nails", 0)) for row in candidates)
        return str(candidates[0]["fastener"]) if sizes else "", max(map(float, counts), default=0)

    def _find(self, name: str, kinds: tuple[str, ...]) -> Match:
        matches = list(dict.fromkeys(self._find_model(text, kinds) for text in split_alternatives(name)))
        if len(matches) > 1:
            hint = "It names more than one model. Give one." if all(match.kind for match in matches) else _NOT_FOUND
            return Match(1, None, None, hint)
        (match,) = matches
        if any(row.get("needs_maker") for row in self.get_rows(match)) and not re.search(_MAKER, name.upper()):
            return Match(match.pieces, None, None, f"If it is a model and not a mark, write Simpson {match.model}.")
        return match

    def _find_model(self, text: str, kinds: tuple[str, ...]) -> Match:
        count = _COUNT.match(text)
        pieces, text = (int(count[1] or count[2] or 2), text[count.end() :]) if count else (1, text)
        if COIL_TABLE in kinds and (cut := _CUT_LENGTH.search(text)):
            match = self._find_model(text[: cut.start()], (COIL_TABLE,))
            return match._replace(pieces=pieces, cut_length=int(cut[1]) / 12 if match.kind else None)
        key = _normalize_name(text)
        for index in (self._by_name, self._by_prefix) if key else ():
            if fits := sorted(entry for entry in index.get(key, ()) if entry[1] in kinds):
                ambiguous = Match(pieces, None, None, f"It could be {' or '.join(model for model, _ in fits)}.")
                return Match(pieces, *fits[0]) if len(fits) == 1 else ambiguous
        return Match(pieces, None, None, _NOT_FOUND)


@lru_cache(maxsize=8)
def get_catalogue(book: Rulebook) -> Catalogue:
    """Return the catalogue of `book`, with the rows of its overlays."""
    return Catalogue([book.table(kind) for kind in CATALOGUE_TABLES if kind in book.table_origins])


@cache
def get_shipped_catalogue() -> Catalogue:
    """Return the catalogue without overlays, for the reader, which runs before the code is known."""
    return Catalogue([Table(kind, shipped("hardware")) for kind in CATALOGUE_TABLES])
