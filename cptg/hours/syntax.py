"""Which texts are opening hours in OpenStreetMap's syntax, as mapped or as people type them."""

import functools
import re

import opening_hours

_LONGEST_HOURS = 500
_WEEKDAY = re.compile(
    r"(?i)\b(mon|tue|tues|wed|wednes|thu|thur|thurs|fri|sat|satur|sun)(?:days?)?\b"
)


@functools.lru_cache(4096)
def is_valid(hours: str) -> bool:
    return opening_hours.validate(hours)


def mapped_hours(tag: str) -> str:
    """A map's `opening_hours` if it can be read, else "". A comment alone names no time."""
    return tag if not re.fullmatch('("[^"]*")?', tag) and is_valid(tag) else ""


def typed_hours(text: str) -> str:
    """The hours in OpenStreetMap's syntax, allowing for how people type it, or "" for prose."""
    # The syntax also admits a year, a quoted remark and "unknown", which name no hours.
    if len(text) > _LONGEST_HOURS or re.fullmatch(r'(?i)[\d -]*|".*"|unknown', text):
        return ""
    mended = _WEEKDAY.sub(lambda day: day[0][:2].title(), re.sub("[–—−]", "-", text))
    mended = re.sub(r"\b(\d\d?)[.h](\d\d)\b(?!\.)", r"\1:\2", mended)
    return next((hours for hours in (text, mended) if is_valid(hours)), "")
