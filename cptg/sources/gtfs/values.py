"""Columns of text as numbers and names."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cptg.clock import DAY, HOUR, MINUTE

Parser = Callable[[str], int]

BLANK = -1  # also an id that is not known
UNREADABLE = -2
LATEST_SECONDS = 7 * DAY
TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d|60)(?:\.0*)?)?")
DIGIT_SECONDS = np.array([10 * HOUR, HOUR, 0, 10 * MINUTE, MINUTE, 0, 10, 1], np.int32)
WHOLE = re.compile(r"\+?0*(\d{1,10})(?:[.,]0*)?")
DATE = re.compile(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)(?:[.,]0+)?")


def converted(column: pd.Series, parse: Parser) -> np.ndarray:
    """A column parsed, each distinct value once."""
    return _converted(_arrow(column), parse)


def _converted(texts: pa.Array, parse: Parser) -> np.ndarray:
    coded = texts.dictionary_encode()
    distinct = np.fromiter(map(parse, coded.dictionary.to_pylist()), np.int32)
    return distinct[coded.indices.to_numpy()]


def _arrow(column: pd.Series) -> pa.Array:
    texts = pa.array(column.array)
    return texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts


def is_among(column: pd.Series, ids: pd.Series) -> np.ndarray:
    """As `Series.isin`, which on text takes seconds for a national feed's ids."""
    return np.asarray(pc.is_in(_arrow(column), _arrow(ids)))


def numbering(ids: pd.Series) -> Parser:
    """A parser that gives an id's position among `ids`."""
    positions = dict(zip(_arrow(ids).to_pylist(), range(len(ids)), strict=True))
    return lambda name: positions.get(name, BLANK)


def seconds(column: pd.Series) -> np.ndarray:
    """Times. A feed has too many distinct ones, so those in H:MM:SS are read from their bytes."""
    texts = _arrow(column)
    is_usual = pc.match_substring_regex(texts, "^[0-9]?[0-9]:[0-5][0-9]:[0-5][0-9]$")
    padded = pc.ascii_lpad(texts.filter(is_usual), 8, "0").cast(pa.binary(8))
    digits = np.frombuffer(padded.buffers()[1], np.uint8, 8 * len(padded)).reshape(-1, 8) - ord("0")
    times = np.empty(len(texts), np.int32)
    times[np.asarray(is_usual)] = digits @ DIGIT_SECONDS
    times[~np.asarray(is_usual)] = _converted(texts.filter(pc.invert(is_usual)), _unusual_seconds)
    return times


def _unusual_seconds(text: str) -> int:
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


def readable(column: pd.Series) -> pd.Series:
    """Names on one line, with no control characters."""
    return column.str.replace("[\x00-\x20\x7f-\xa0]+", " ", regex=True).str.strip()


def is_position(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Feeds write 0, 0 for a position that they do not know."""
    return (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
