"""How large a report may be. Writing and reading apply the same limits, so whatever is written can be verified."""

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.files import encoded
from shearcheck.report.records.record import HTML_RECORD


def is_too_dense(json_text: str, report_size: int) -> bool:
    """Counted before parsing: an empty list is 3 bytes in a file and 64 in memory."""
    allowed = limits.REPORT_VALUES + report_size // limits.REPORT_BYTES_PER_VALUE
    return len(json_text) > allowed and sum(map(json_text.count, ",[{")) > allowed


def verifiable(report: str | bytes, form: str) -> str | bytes:
    """The report, unless it carries a record and `verify` would refuse it."""
    if form not in ("html", "json", "pdf"):
        return report
    size = sum(map(len, encoded(report)))
    if size > limits.REPORT_BYTES:
        most = limits.REPORT_BYTES // limits.MEGABYTE
        excess = f"be {size / limits.MEGABYTE:,.0f} MB, and verify opens at most {most:,} MB"
    elif is_too_dense(*_json_in(report, form, size)):
        excess = "hold more values than verify reads"
    else:
        return report
    raise refuse("report", f"The report would {excess}. Use --brief, write it as CSV, or split the project.")


def _json_in(report: str | bytes, form: str, size: int) -> tuple[str, int]:
    if isinstance(report, str):
        return report if form == "json" else HTML_RECORD.findall(report)[-1], size
    from shearcheck.report.records.pdf import Pdf

    attached = Pdf(report, "report").records()[0].decode()
    return attached, size + len(attached)
