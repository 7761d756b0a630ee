"""Apply waivers. One covers a failure only while its ratio stays within what was accepted."""

from collections.abc import Sequence
from dataclasses import replace

from shearcheck.model.settings import Waiver
from shearcheck.result import Check, ElementResult, WaiverUse
from shearcheck.rulebook.functions import at_most
from shearcheck.units import display


def _lapse(check: Check, waiver: Waiver) -> str:
    if check.ratio is None:
        return "does not apply: the check has no ratio to accept"
    if not at_most(check.ratio, waiver.max_ratio):
        return f"has lapsed: the ratio is now {display.ratio(check.ratio)}, above the {waiver.max_ratio:g} accepted"
    if any(mark.provisional for mark in check.marks):
        return "does not apply: an input is missing, so the true ratio may be higher"
    return ""


def apply_waivers(waivers: Sequence[Waiver], elements: Sequence[ElementResult]) -> list[WaiverUse]:
    by_id, uses = {element.id: element for element in elements}, []
    for waiver in waivers:
        checks = by_id[waiver.element].checks
        named = [
            i for i, c in enumerate(checks) if c.id == waiver.check and waiver.load in (None, c.load or waiver.load)
        ]
        state = "is not needed: the check does not fail" if named else "matches no check of this element"
        lapses = []
        for index in (index for index in named if checks[index].status == "fail"):
            check = checks[index]
            # A copy, because elements with the same sheathing share their Check objects.
            if lapse := _lapse(check, waiver):
                lapses.append(lapse)
                checks[index] = replace(check, message=f"{check.message} The waiver {lapse}.")
            else:
                checks[index], state = replace(check, status="waived", waiver=waiver), "is in force"
        uses.append(WaiverUse(waiver, lapses[0] if lapses else state))
    return uses
