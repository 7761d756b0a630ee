"""What the pages send as JSON, and the files that they get back."""

from flask import Response, request
from pydantic import BaseModel, ValidationError

from shearcheck.errors import refuse


def posted[M: BaseModel](model: type[M]) -> M:
    try:
        return model.model_validate_json(request.get_data())
    except ValidationError:
        raise refuse("", "The page sent something that cannot be used. Load it again.") from None


def attachment(content: str | bytes, name: str) -> Response:
    return Response(
        content, mimetype="application/octet-stream", headers={"Content-Disposition": f"attachment; filename={name}"}
    )


def report_file(content: str | bytes, report: str, form: str) -> Response:
    """Only once it is made, since that proves both names to be known ones."""
    return attachment(content, f"{report.strip()}.{'txt' if form == 'text' else form.strip()}")
