"""Opening hours as they are mapped or typed, brought into the one form that is read rightly.

The library that evaluates them is strict, and takes some valid forms for something else: in
`Tu, Fr 10:00-18:00` it sees Tuesday as a rule of its own, open all day.
"""

import functools
import re
from typing import Any

import opening_hours

WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
COMMENT = re.compile(r'("[^"]*")')

_LONGEST_HOURS = 500
_SPELLINGS = {
    word: code
    for code, words in {
        "Mo": "mo mon monday mondays montag",
        "Tu": "tu tue tues tuesday tuesdays di dienstag",
        "We": "we wed wednesday wednesdays mi mittwoch",
        "Th": "th thu thur thurs thursday thursdays do donnerstag",
        "Fr": "fr fri friday fridays freitag",
        "Sa": "sa sat saturday saturdays samstag",
        "Su": "su sun sunday sundays so sonntag",
        "PH": "ph",
        "SH": "sh",
        "Jan": "jan january",
        "Feb": "feb february",
        "Mar": "mar march",
        "Apr": "apr april",
        "May": "may",
        "Jun": "jun june",
        "Jul": "jul july",
        "Aug": "aug august",
        "Sep": "sep sept september",
        "Oct": "oct october",
        "Nov": "nov november",
        "Dec": "dec december",
        "off": "off",
        "closed": "closed",
        "open": "open",
        "-": "to",
    }.items()
    for word in words.split()
}
_DAY = rf"(?:{'|'.join(WEEKDAYS)}|PH|SH)\b"
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)\b"
_SAYS_WHEN = re.compile(r"\d:\d|24/7|sunrise|sunset|dawn|dusk|\b(off|closed|open|unknown)\b|\"")
_HAS_STATE = re.compile(r"\b(off|closed|open|unknown) ?$")
_MENDS: list[tuple[re.Pattern[str], Any]] = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\s+", " "),
        (r" ?[-–—−] ?(?!\d+ days?\b)", "-"),
        (rf"\b({_DAY[:-2]})\.", r"\1"),
        (rf"\b({_DAY[:-2]}):? ?(?=\d)", r"\1 "),
        (r"\b(\d\d?)[.h](\d\d)\b(?!\.)", r"\1:\2"),
        (r"\b(\d\d?):0\b", r"\1:00"),
        # Whole hours, which after a weekday or another span can be no dates.
        (
            rf"(^|{_DAY}:? |\d:\d\d, ?)(\d\d?)(:\d\d)?-(\d\d?)(:\d\d)?(?![\d:])",
            lambda m: _span(*m.groups()),
        ),
        (r"\b(\d):(\d\d)", r"0\1:\2"),
        (rf"(\d:\d\d\+?|\boff|\bclosed) ?, ?(?={_DAY}|{_MONTH})", r"\1, "),
        (rf"(\d:\d\d\+?|\boff|\bclosed) (?={_DAY}|{_MONTH})", r"\1; "),
        (r" ?;[ ;]*", "; "),
        # From some time on, with no end: nobody can tell whether it is still open.
        (r"(?<=\d), ?\d\d:\d\d\+", ""),
        (r"(?<![-\d])(\d\d:\d\d)\+(?= ?(;|, |$))", r"\1-24:00 unknown"),
    )
]
_TWELVE_HOUR = re.compile(r"(?i)\b(\d\d?)(?:[:.](\d\d))? ?([ap])\.?m\b\.?")


@functools.lru_cache(4096)
def is_valid(hours: str) -> bool:
    return opening_hours.validate(hours)


@functools.lru_cache(16_384)
def mapped_hours(tag: str) -> str:
    """A map's `opening_hours` in the form that is read rightly, or "" if it cannot be read."""
    if not tag.strip() or len(tag) > 4 * _LONGEST_HOURS:
        return ""
    parts = COMMENT.split(tag.strip())
    parts[::2] = map(_mended, parts[::2])
    for hours in ("".join(parts).strip("; "), tag):
        if hours and is_valid(meant := _as_meant(hours)):
            return meant
    return ""


def _mended(text: str) -> str:
    text = _TWELVE_HOUR.sub(_on_the_long_clock, text)
    text = re.sub(r"[A-Za-z]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0]), text)
    for pattern, replacement in _MENDS:
        text = pattern.sub(replacement, text)
    return text


def _on_the_long_clock(time: re.Match[str]) -> str:
    return f"{int(time[1]) % 12 + 12 * (time[3] in 'pP'):02}:{time[2] or '00'}"


def _span(before: str, hour: str, minute: str | None, last: str, last_minute: str | None) -> str:
    return f"{before}{hour}{minute or ':00'}-{last}{last_minute or ':00'}"


def _as_meant(hours: str) -> str:
    """A comma continues a list until its rule has said when. A comment alone makes it unknown."""
    meant = rule = ""
    for piece in re.split(r'("[^"]*"|;|\|\||, +)', hours):
        if piece.startswith('"') and not _HAS_STATE.search(rule):
            piece = f"unknown {piece}" if rule[-1:] in ("", " ") else f" unknown {piece}"
        if piece.startswith(", ") and not _SAYS_WHEN.search(rule):
            piece = ","
        rule = "" if piece in (";", "||") else rule + piece
        if piece.startswith(", "):
            rule = ""
        meant += piece
    return meant
