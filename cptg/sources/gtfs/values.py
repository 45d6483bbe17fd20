"""Columns of text as numbers. Each parser is given a column's distinct values only."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache

import numpy as np
import pandas as pd
import pyarrow as pa

from cptg.clock import DAY, HOUR, MINUTE

Parser = Callable[[str], int]

BLANK = -1  # also an id that is not known
UNREADABLE = -2
LATEST_SECONDS = 7 * DAY
TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d|60)(?:\.0*)?)?")
WHOLE = re.compile(r"\+?0*(\d{1,10})(?:[.,]0*)?")
DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")


def converted(column: pd.Series, parse: Parser) -> np.ndarray:
    codes, distinct = column.factorize()
    return np.fromiter(map(parse, pa.array(distinct).to_pylist()), np.int32, len(distinct))[codes]


def numbering(ids: pd.Series) -> Parser:
    """A parser that gives an id's position among `ids`."""
    positions = {name: position for position, name in enumerate(ids.tolist())}
    return lambda name: positions.get(name, BLANK)


@lru_cache(maxsize=2 * DAY)
def seconds(text: str) -> int:
    match = TIME.fullmatch(text)
    if not match:
        return UNREADABLE if text else BLANK
    total = int(match[1]) * HOUR + int(match[2]) * MINUTE + int(match[3] or 0)
    return total if total <= LATEST_SECONDS else UNREADABLE


def whole(text: str) -> int:
    match = WHOLE.fullmatch(text)
    if not match:
        return UNREADABLE if text else BLANK
    return int(match[1]) if int(match[1]) < 2**31 else UNREADABLE


def ordinal(text: str) -> int:
    match = DATE.fullmatch(text)
    try:
        return date(*map(int, match.groups())).toordinal() if match else UNREADABLE
    except ValueError:
        return UNREADABLE


def access(text: str) -> int:
    """A wheelchair field: 1 is yes, 2 is no, and anything else is 0, unknown."""
    return whole(text) if whole(text) in (1, 2) else 0


def decimals(column: pd.Series) -> np.ndarray:
    """Numbers, NaN where there is none."""
    try:
        return pa.array(column).cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        text = column.str.replace(",", ".").str.replace("−", "-")
        is_number = text.str.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
        return text.where(is_number, "nan").to_numpy(object).astype(float)


def is_position(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Feeds write 0, 0 for a position that they do not know."""
    return (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
