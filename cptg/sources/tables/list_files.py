"""Opening the user's own lists: bytes, zip archives, XML and JSON, all within the limits."""

import io
import json
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from cptg import limits, settings
from cptg.errors import InputError
from cptg.sources.rejects import Reject

ZIP_MARK = b"PK\x03\x04"
# What zipfile raises for damaged, encrypted or oddly compressed members.
_ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)
# The closing quote is optional so that a cut file is scanned only once.
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


class ListLimits(NamedTuple):
    file_bytes: int
    unpacked_bytes: int
    rows: int
    values: int


def list_limits() -> ListLimits:
    if settings.is_public():
        return ListLimits(
            limits.PUBLIC_UPLOAD_BYTES,
            limits.PUBLIC_UNPACKED_BYTES,
            limits.PUBLIC_LIST_ROWS,
            limits.PUBLIC_LIST_VALUES,
        )
    return ListLimits(
        limits.MAX_LIST_BYTES,
        limits.MAX_LIST_UNPACKED_BYTES,
        limits.MAX_LIST_ROWS,
        limits.MAX_LIST_VALUES,
    )


def check_count(source: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(
            f"{source} has more than {most:,} {things}, which is the limit. "
            "Keep only what the trip needs."
        )


def check_size(source: str, size: int, most: int, unit: str = "MB") -> None:
    check_count(source, -(-size // limits.MB), most // limits.MB, unit)


def nothing_usable(source: str, thing: str, rejects: list[Reject]) -> InputError:
    if not rejects:
        return InputError(f"{source} has no {thing}s in it. Add a row for each {thing}.")
    first = rejects[0]
    return InputError(
        f"{source} has no usable {thing}: in {first.item}, for one, {first.reason}. "
        "Mend the file and try again."
    )


def read_bytes(path: Path) -> bytes:
    most = list_limits().file_bytes
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    check_size(path.name, len(data), most)
    if not data.strip():
        raise InputError(f"{path.name} is empty. Save or download it again.")
    return data


def unzip(source: str, data: bytes, suffixes: tuple[str, ...]) -> dict[str, bytes]:
    """The members with these suffixes, in the archive's order. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(suffixes) and "__MACOSX" not in member.filename
            ]
            size = sum(member.file_size for member in members)
            check_size(source, size, list_limits().unpacked_bytes, "MB when unpacked")
            return {member.filename: _unpacked(archive, member) for member in members}
    except InputError:
        raise
    except _ZIP_FAULTS:
        raise InputError(
            f"{source} is damaged, cut short or locked by a password. Save or download it again."
        ) from None


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only these two methods stop unpacking at the size asked for, whatever the member claims.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as file:
        return file.read(member.file_size)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def check_xml_size(source: str, texts: list[str]) -> None:
    elements = sum(text.count("<") - text.count("</") for text in texts)
    check_count(source, elements, list_limits().values, "XML elements")
    attributes = sum(text.count("=") for text in texts)
    check_count(source, attributes, list_limits().values, "XML attributes")


def xml_elements(source: str, text: str, *wanted: str) -> Iterator[Element]:
    """Each wanted element, whole. All else is dropped as it is read."""
    return (element for element, _ in xml_within(source, text, *wanted))


def xml_within(source: str, text: str, *wanted: str) -> Iterator[tuple[Element, list[Element]]]:
    """The same, each with the elements that it lies in."""
    ancestors: list[Element] = []
    inside_wanted = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            is_wanted = local_name(element) in wanted
            if event == "start":
                ancestors.append(element)
                inside_wanted += is_wanted
                check_count(source, len(ancestors), limits.MAX_NESTING, "levels of nesting")
                continue
            ancestors.pop()
            inside_wanted -= is_wanted
            if not inside_wanted:
                if is_wanted:
                    yield element, ancestors
                if ancestors:
                    del ancestors[-1][:]
    except ParseError as error:
        raise InputError(f"{source} is not valid XML ({error}). Export it again.") from None
    except DefusedXmlException:
        raise InputError(f"{source} defines XML entities. Export it again without them.") from None


def load_json(source: str, text: str) -> Any:
    skeleton = np.frombuffer(_JSON_STRING.sub("", text).encode(errors="replace"), np.uint8)
    brackets = skeleton[np.isin(skeleton, list(b"[{]}"), kind="sort")]
    values = int(np.count_nonzero(skeleton == ord(","))) + len(brackets) // 2
    check_count(source, values, list_limits().values, "JSON values")
    depth = np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0)
    check_count(source, depth, limits.MAX_NESTING, "levels of nesting")
    try:
        return json.loads(text, strict=False)
    except ValueError as error:
        raise InputError(f"{source} is not valid JSON ({error}). Export it again.") from None
