"""Which columns of an edge list, or of a file of colors, hold what."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from cptg.errors import Field, InputError
from cptg.sources.tables.cells import key, shortened
from cptg.sources.tables.layout import Synonyms, headed_columns

_ROW_NUMBERS = {"", "id", "edgeid", "eid", "index", "idx", "row", "no", "unnamed0"}
_NOT_TIMES = {"weight", "type", "label", "rating", "count", "value", "sign", "id", "kind", "score"}
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?\b.*|\d\d?[./]\d\d?[./]\d{4}\b.*|\d\d?:\d\d(:\d\d)?")


class Form(NamedTuple):
    """What a kind of file holds."""

    example: str
    headings: Synonyms  # of the wanted columns, in order
    lesser_headings: Synonyms  # taken for want of those


class Choice(NamedTuple):
    columns: dict[str, int]  # counted from 0
    notes: tuple[str, ...]


def is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?", text) is not None


def is_time(text: str) -> bool:
    return is_number(text) or _DATE.fullmatch(text) is not None


def named_columns(cells: list[str], form: Form) -> dict[str, int]:
    """Those that a row heads, if it is a header at all."""
    if len(cells) < len(form.headings) or any(map(is_time, cells)):
        return {}
    found = headed_columns(cells, form.headings, is_ranked=False)
    lesser = headed_columns(cells, form.lesser_headings)
    found = {name: at for name, at in lesser.items() if at not in found.values()} | found
    return found if list(form.headings)[-1] in found or len(found) > 1 else {}


def choose_columns(
    source: str, form: Form, header: list[str], rows: list[list[str]], given: Mapping[str, str]
) -> Choice:
    width = len(header) or usual_width(rows, len(form.headings))
    rows = [cells for cells in rows if len(cells) == width]
    found = {name: _column(source, text, header, width) for name, text in given.items()}
    named = named_columns(header, form)
    found |= {n: at for n, at in named.items() if n not in found and at not in found.values()}
    warnings: list[str] = []
    if "time" in form.headings and "time" not in found:
        found["time"] = _time_column(source, header, rows, width, set(found.values()), warnings)
    free = [at for at in range(width) if at not in found.values()]
    lacking = [name for name in form.headings if name not in found]
    useful = [at for at in free if not header or key(header[at]) not in _ROW_NUMBERS]
    found |= zip(lacking, useful if len(useful) >= len(lacking) else free, strict=False)
    if len(set(found.values())) < len(form.headings):
        raise InputError(Field("columns"), f" must give {source}'s fields different columns.")
    columns = {name: found[name] for name in form.headings}
    return Choice(columns, (_as_read(source, columns, header, width), *warnings))


def usual_width(rows: list[list[str]], least: int) -> int:
    widths = Counter(len(cells) for cells in rows if len(cells) >= least)
    return max(widths, key=widths.__getitem__, default=least)


def _column(source: str, text: str, header: list[str], width: int) -> int:
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= width:
        return int(text) - 1
    if key(text) and key(text) in map(key, header):
        return list(map(key, header)).index(key(text))
    headings = f", or one of {', '.join(map(shortened, header))}" if header else ""
    raise InputError(
        f"{source} has no column '{shortened(text)}'. Give ",
        Field("columns"),
        f" numbers from 1 to {width}{headings}.",
    )


def _time_column(
    source: str,
    header: list[str],
    rows: list[list[str]],
    width: int,
    taken: set[int],
    warnings: list[str],
) -> int:
    """Usually the last. Where the values say otherwise and both could be, the user decides."""
    cells = [[row[at] for row in rows] for at in range(width)]
    timely = [
        at
        for at, values in enumerate(cells)
        if at not in taken
        and 2 * sum(map(is_time, values)) > len(values)
        and not (header and key(header[at]) in _NOT_TIMES)
    ]
    last = max(set(range(width)) - taken, default=width - 1)
    is_first = not header and not taken and 0 in timely and _has_time_first(cells)
    if header and not timely and key(header[last]) in _NOT_TIMES:
        raise InputError(
            f"{source} has no column of times: its headings are {', '.join(map(shortened, header))}"
            ". Add one, or name it with ",
            Field("columns", f"time={last + 1}"),
            ".",
        )
    if is_first and (last not in timely or not is_number(cells[0][0])):
        return 0
    if is_first:
        raise _two_readings(source, "the time may come first", (2, 3, 1), (1, 2, last + 1))
    later = [at for at in timely if at >= 2 or taken]
    if not header and len(later) > 1 and width > 4:
        raise _two_readings(
            source, "several columns could be the time", *((1, 2, later[at] + 1) for at in (0, -1))
        )
    if last not in timely and later:
        return later[-1]
    if len(later) > 1 and len(set(cells[later[0]])) > 3 * len(set(cells[last])):
        warnings.append(
            f"Column {later[0] + 1} varies far more than the last, and may be the time."
        )
    return last


def _has_time_first(cells: list[list[str]]) -> bool:
    """The first column rises, and the second has its values in common with the third instead."""
    first, second, third = map(set, cells[:3])
    if not is_number(cells[0][0]):
        return True
    if not any(map(is_time, third)):
        return len(cells) == 3 or not any(map(is_time, cells[-1]))
    try:
        times = list(map(float, cells[0]))
    except ValueError:
        return False
    is_rising = times == sorted(times) and len(first) > 1
    return is_rising and len(second & first) <= 0.2 * len(second) < len(second & third)


def _two_readings(source: str, doubt: str, *readings: tuple[int, int, int]) -> InputError:
    one, other = (Field("columns", "source={},target={},time={}".format(*at)) for at in readings)
    return InputError(f"In {source}, {doubt}. Say which is right: ", one, " or ", other, ".")


def _as_read(source: str, columns: dict[str, int], header: list[str], width: int) -> str:
    def title(at: int) -> str:
        return f"{at + 1} ({shortened(header[at])})" if header and header[at] else str(at + 1)

    read = ", ".join(f"{name} is column {title(at)}" for name, at in columns.items())
    unused = [title(at) for at in range(width) if at not in columns.values()]
    return f"In {source}, {read}." + f" Not used: {', '.join(unused[:20])}." * bool(unused)
