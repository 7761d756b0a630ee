"""Put what moved into sentences."""

from collections.abc import Iterator, Sequence

from shearcheck.report.content.sections import qualified
from shearcheck.result import Result
from shearcheck.units import display
from shearcheck.units.registry import factor
from shearcheck.verification.held import Figure
from shearcheck.verification.movement import UNITS, Moved, Movement


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def joined(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def one_line(text: str) -> str:
    """A name in a report must not be able to start a line of its own, or to steer the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def _amount(value: float, unit: str, system: display.System, digits: int) -> str:
    shown = display.unit_in(system, unit) if unit in UNITS and abs(value) < 1e100 else unit
    size = value if shown == unit else value * factor(unit) / factor(shown)
    return f"{display.number(size, digits)} {display.unit_label(shown)}".rstrip()


def _state(figure: Figure | None, system: display.System, digits: int, with_ratio: bool) -> str:
    if figure is None:
        return "not checked"
    sides = (("demand", figure.demand), ("limit", figure.limit))
    parts = [figure.status.upper() if " " not in figure.status else figure.status]
    if with_ratio and figure.ratio is not None:
        parts.append(f"ratio {display.ratio(figure.ratio) if digits == 4 else display.number(figure.ratio, digits)}")
    parts += (f"{name} {_amount(value, figure.unit, system, digits)}" for name, value in sides if value is not None)
    return ", ".join(filter(None, parts))


def moved_name(moved: Moved, with_code: bool) -> str:
    name = f"{moved.element}, {qualified(moved.check, moved.part, moved.load)}" if moved.check else moved.element
    return f"{name} under {moved.code}" if with_code else name


def moved_line(moved: Moved, system: display.System, with_code: bool) -> str:
    sides = (moved.then, moved.now)
    ratios = [side.ratio for side in sides if side and side.ratio is not None]
    with_ratio = moved.then is not None and moved.then.ratio is not None
    then, now = (_state(side, system, 4, with_ratio) for side in sides)
    # A small change must not read as none.
    if then == now or (len(ratios) == 2 and ratios[0] != ratios[1] and len(set(map(display.ratio, ratios))) == 1):
        then, now = (_state(side, system, 7, with_ratio) for side in sides)
    return f"{moved_name(moved, with_code)}: then {then}; now {now}."


def reason(moved: Moved) -> str:
    """Why a check has come to fail or to be open, which its figures alone may not say."""
    then, now = moved.then, moved.now
    is_news = now and now.status in ("fail", "open") and not (then and then.status == now.status)
    return now.message if now and is_news else ""


def changed_verdicts(found: Movement, results: Sequence[Result]) -> list[str]:
    return [
        f"{found.verdicts[result.code].upper()} under {result.code} is now {result.status.upper()}"
        for result in results
        if result.code in found.verdicts
    ]


def extent(found: Movement) -> Iterator[str]:
    """How much could be compared."""
    counts = found.counts
    if found.is_whole:
        yield f"Compared: the status, demand and limit of {counted(counts['checks'], 'check')}, which is all of them."
    else:
        parts = {
            "verdicts": counted(counts["verdicts"], "verdict"),
            "elements": counted(counts["elements"], "element status", "element statuses"),
            "ratios": counted(counts["ratios"], "ratio"),
            "findings": counted(counts["findings"], "finding"),
            "checks": f"the demand and limit of {counted(counts['checks'], 'check')}",
        }
        held = joined([text for kind, text in parts.items() if counts[kind]]) or "that it has no findings"
        yield f"Compared: only {held}. Its other figures cannot be read back, and may have moved."
    if added := counts["added"]:
        yield f"{counted(added, 'check is new, and passes', 'checks are new, and pass')}."
    if dropped := counts["dropped"]:
        yield f"{counted(dropped, 'check that passed is', 'checks that passed are')} no longer made."
