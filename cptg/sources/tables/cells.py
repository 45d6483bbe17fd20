"""What people type in a cell: text, numbers, degrees, lengths of time and times of day."""

import functools
import math
import re
import unicodedata

from cptg.clock import HOUR, MINUTE

MAX_CELL_CHARACTERS = 2000

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u00ad]")
_FULL_WIDTH = {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}
_PLAIN_SIGNS = _FULL_WIDTH | {ord("−"): "-", ord("–"): "-"}
_BLANKS = {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null"}
_DECIMAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_NUMBER = re.compile(rf"[+-]?{_DECIMAL}(?:e[+-]?\d+)?")
_DEGREES = re.compile(
    rf"([nsew+-]?) ?({_DECIMAL}) ?(?:[°º] ?(?:({_DECIMAL}) ?['′’] ?"
    rf"(?:({_DECIMAL}) ?(?:[\"″”]|''|′′|’’))?)?)? ?([nsew]?)"
)
_LENGTH = re.compile(
    rf"(?:({_DECIMAL}) ?(?:h|hrs?|hours?|heures?|horas?|or[ae]|std|stunden?|uur)\.? ?)?"
    rf"(?:({_DECIMAL}) ?(?:m|mins?|minut\w*|['′])?\.?)?"
)
_TIME = re.compile(
    r"(?:(?:1899-12-3[01]|1900-01-01)[t ])?"  # the date that spreadsheets give a bare time
    r"(\d\d?)(?:(?:[:.h]| h )(\d\d)(?::(\d\d)(?:\.0+)?)?|(?<=\d\d)(\d\d)|h|(?= ?[ap]))"
    r" ?(?:([ap])\.?m\.?|h|uhr)?"
)


def tidy(text: str) -> str:
    """One line of printable text, with single spaces."""
    text = text[:MAX_CELL_CHARACTERS]
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    text = _UNPRINTABLE.sub(" ", _INVISIBLE.sub("", text))
    return unicodedata.normalize("NFC", " ".join(text.split()))


def shortened(text: str) -> str:
    return text if len(text) <= 28 else text[:27] + "…"


def words(text: str) -> list[str]:
    """The words of a text, with no case and no accents."""
    letters = unicodedata.normalize("NFKD", text).casefold().replace("ł", "l").replace("ı", "i")
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


@functools.lru_cache(4096)
def key(text: str) -> str:
    """What is left of a heading or a name when spelling details are ignored."""
    return "".join(words(text))


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def _bare(text: str) -> str:
    """Without the marks that make a spreadsheet keep a number as text."""
    text = text.translate(_PLAIN_SIGNS).strip().lower().removeprefix("'")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def parse_number(text: str) -> float | None:
    """A finite number, with a decimal point or comma."""
    text = _bare(text)
    number = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.inf
    return number if math.isfinite(number) else None


def parse_degrees(text: str) -> float | None:
    """Degrees from "45,7", "45.7° N" or "45°42'12"N"."""
    if (number := parse_number(text)) is not None:
        return number
    if not (match := _DEGREES.fullmatch(_bare(text))):
        return None
    before, *parts, after = match.groups()
    degrees, minutes, seconds = (parse_number(part or "0") or 0 for part in parts)
    if max(minutes, seconds) > 60:
        return None
    sign = -1 if set(before + after) & set("sw-") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)


def parse_degree_pair(text: str) -> tuple[float, float] | None:
    """Two coordinates in one cell, in the order written: "45.7, 9.6" or "POINT (9,6 45,7)"."""
    text = re.sub(r"(?i)^(point|geo:)|[()\[\]]", "", text).strip()
    for separator in (";", ", ", ",", " "):
        parts = text.split(separator)
        if len(parts) == 2 and not (separator == "," and "." not in text):
            first, second = map(parse_degrees, parts)
            if first is not None and second is not None:
                return first, second
    return None


def parse_minutes(text: str, unit_minutes: int = 1) -> float | None:
    """A length of time from "90", "1:30", "1h30" or "1,5 hours"; a bare number is in the unit."""
    if (number := parse_number(text)) is not None:
        return number * unit_minutes
    if ":" in text:
        seconds = parse_time(text)
        return None if seconds is None else seconds / MINUTE
    match = _LENGTH.fullmatch(_bare(text))
    if not match or not any(match.groups()):
        return None
    hours, minutes = (parse_number(part or "0") or 0 for part in match.groups())
    return hours * 60 + minutes


def parse_time(text: str) -> int | None:
    """Seconds after midnight from "9:05", "09.05", "9h05", "0905" or "9:05 pm". Hours pass 24."""
    if not (match := _TIME.fullmatch(_bare(text))):
        return None
    hour, minute, second = int(match[1]), int(match[2] or match[4] or 0), int(match[3] or 0)
    if minute > 59 or second > 59 or hour > (12 if match[5] else 47):
        return None
    if match[5]:
        hour = hour % 12 + (12 if match[5] == "p" else 0)
    return hour * HOUR + minute * MINUTE + second
