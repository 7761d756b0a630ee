"""The ZIP container of an .xlsx or .ods workbook, with limits on the size of its XML parts."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from shearcheck import limits
from shearcheck.errors import refuse

_SHEET_ROOT = re.compile(rb"<(?:\w+:)?(?:worksheet|document-content)\b")
_HEAD_BYTES = 2_000


class Archive(zipfile.ZipFile):
    """Parts are measured when they are parsed, so unread pictures and pivot caches do not count toward the limits."""

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self._name = name
        self._sheet_tags = self._other_tags = self._other_bytes = 0
        if sum(entry.file_size for entry in self.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            size = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
            raise refuse(name, f"The workbook unpacks to more than the limit of {size} MB.")

    def iter_elements(self, path: str) -> Iterator[Element]:
        """Yield each element of the part `path` at its end tag, without namespaces: Strict .xlsx has other ones."""
        self._check_size(path)
        with self.open(path) as part:
            for _, element in iterparse(part):
                element.tag = element.tag.rpartition("}")[2]
                element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
                yield element

    def parse(self, path: str) -> Element:
        """Return the root element of the optional part `path`, or an empty element if there is no such part."""
        return [*self.iter_elements(path)][-1] if path in self.NameToInfo else Element("")

    def _check_size(self, path: str) -> None:
        with self.open(path) as part:
            chunk, tag_count = part.read(_HEAD_BYTES), 0
            is_sheet = _SHEET_ROOT.search(chunk)
            while chunk:
                tag_count += chunk.count(b"<") - chunk.count(b"</")
                chunk = part.read(limits.MEGABYTE)
        if is_sheet:
            self._sheet_tags += tag_count
        else:
            self._other_tags += tag_count
            self._other_bytes += self.getinfo(path).file_size
        if self._sheet_tags > limits.WORKBOOK_SHEET_TAGS:
            excess = f"cells, filled or only formatted, take more than {limits.WORKBOOK_SHEET_TAGS:,} XML elements"
        elif self._other_tags > limits.WORKBOOK_OTHER_TAGS:
            excess = f"shared text, styles and comments take more than {limits.WORKBOOK_OTHER_TAGS:,} XML elements"
        elif self._other_bytes > limits.FILE_BYTES:
            excess = f"shared text, styles and comments take more than {limits.FILE_BYTES // limits.MEGABYTE} MB"
        else:
            return
        raise refuse(self._name, f"The workbook's {excess}, in {path}. Copy the schedule to a new workbook.")
