"""An edge list's times: whole numbers, decimals or dates, always in their exact order."""

import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cptg.sources.tables.big_columns import Columns

_NUMBER = r"^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?$"
_EXACT_DIGITS = 15  # of a float
_DAY_OR_MONTH_FIRST = r"^(\d\d?)([./-])(\d\d?)[./-](\d{4})"


def read_times(columns: Columns) -> tuple[np.ndarray, np.ndarray | None]:
    """The times; or, where no number type holds them, their ranks and each rank's time."""
    texts = columns.cells[-1]
    with suppress(pa.ArrowInvalid):
        return texts.cast(pa.int64()).to_numpy(), None
    is_number = pc.match_substring_regex(texts, _NUMBER)
    if not is_number[0].as_py():
        return _ranked(texts, lambda distinct: _dates(columns, distinct), str)
    if (row := pc.index(is_number, False).as_py()) >= 0:
        raise _no_time(columns, row)
    with_comma = pc.match_substring(texts, ",")
    grouped = pc.match_substring_regex(texts.filter(with_comma), r"^-?[1-9]\d?\d?,\d{3}$")
    has_points = pc.any(pc.match_substring(texts, ".")).as_py()
    if len(grouped) and (has_points or pc.all(grouped).as_py()):
        row = pc.index(with_comma, True).as_py()
        raise columns.error(
            row,
            f"the comma in the time {texts[row].as_py()!r} may mark thousands or decimals. "
            "Write decimals with a point, and thousands with no mark.",
        )
    texts = pc.replace_substring(texts, ",", ".")
    floats = texts.cast(pa.float64())
    is_short = pc.max(pc.binary_length(texts)).as_py() <= _EXACT_DIGITS
    if is_short or (
        len(floats.unique()) == len(texts.unique()) and pc.max(pc.abs(floats)).as_py() < 2**53
    ):
        return floats.to_numpy(), None
    return _ranked(texts, lambda distinct: np.array(list(map(Decimal, distinct))), _as_number)


def _ranked(
    texts: pa.ChunkedArray, values: Callable[[list[str]], np.ndarray], shown: Callable[[str], Any]
) -> tuple[np.ndarray, np.ndarray]:
    encoded = texts.dictionary_encode().combine_chunks()
    distinct = encoded.dictionary.to_pylist()
    _, first, rank = np.unique(values(distinct), return_index=True, return_inverse=True)
    return rank[encoded.indices], np.array([shown(distinct[at]) for at in first], object)


def _as_number(text: str) -> int | float | str:
    if re.fullmatch(r"[-+]?\d{1,100}", text):
        return int(text)
    return float(text) if Decimal(repr(float(text))) == Decimal(text) else text


def _dates(columns: Columns, distinct: list[str]) -> np.ndarray:
    """Instants for dates, and for times of day alone. Where day and month could swap, it asks."""
    texts = pd.Series(distinct, dtype=object)
    parts = texts.str.extract(_DAY_OR_MONTH_FIRST).dropna()
    if len(parts):
        is_day_first = (parts[0].astype(int) > 12).any() or (parts[1] != "/").all()
        if not is_day_first and not (parts[2].astype(int) > 12).any():
            row = pc.index(columns.cells[-1], texts[parts.index[0]]).as_py()
            cure = "Write dates as 2024-03-01."
            raise columns.error(row, f"the date may have the day or the month first. {cure}")
        order = r"\4-\3-\1" if is_day_first else r"\4-\1-\3"
        texts = texts.str.replace(_DAY_OR_MONTH_FIRST, order, regex=True)
    if texts.str.match(r"\d\d?:\d\d").all():
        texts = "2000-01-01 " + texts
    texts = texts.where(texts.str.match(r"\d{4}[-/]\d"), "")
    instants = pd.to_datetime(texts, errors="coerce", utc=True, format="ISO8601")
    if instants.isna().any():
        instants = pd.to_datetime(texts, errors="coerce", utc=True, format="mixed")
    if instants.isna().any():
        raise _no_time(
            columns, pc.index(columns.cells[-1], distinct[instants.isna().argmax()]).as_py()
        )
    return instants.dt.tz_localize(None).to_numpy()


def _no_time(columns: Columns, row: int) -> Exception:
    text = columns.cells[-1][row].as_py()[:60]
    cure = "Write all times alike: as 17, 17.5 or 2024-03-01 09:00."
    return columns.error(row, f"the time {text!r} is not a number or a date. {cure}")
