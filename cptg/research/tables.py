"""The experiments' rows in words, the same on the page and on the command line."""

from cptg.research.experiments import RealRow, SyntheticRow
from cptg.research.published import SyntheticResult

MISSING = "–"


def cells(row: SyntheticRow | RealRow) -> dict[str, str]:
    return _synthetic_cells(row) if isinstance(row, SyntheticRow) else _real_cells(row)


def _synthetic_cells(row: SyntheticRow) -> dict[str, str]:
    return {
        "Model": row.model,
        "Colors": str(row.colors),
        "Paper's CTPLS": _spread(row.paper),
        "Our CTPLS": _spread(row.ctpls),
        "best": _spread(row.best),
        "best is optimal": f"{row.best_optimal} of {row.graphs}",
        "Paper's time": elapsed(row.paper.seconds),
        "CTPLS time": elapsed(row.ctpls.seconds),
        "best time": elapsed(row.best.seconds),
    }


def _real_cells(row: RealRow) -> dict[str, str]:
    return {
        "Network": row.network,
        "Colors": str(row.colors),
        "Planted": "yes" if row.planted else "no",
        "Paper's CTPLS": str(row.paper.colors) if row.paper else MISSING,
        "Our CTPLS": str(row.ctpls.colors),
        "best": str(row.best.colors),
        "Upper bound": str(row.best.upper_bound),
        "Paper's time": elapsed(row.paper.minutes * 60) if row.paper else MISSING,
        "CTPLS time": elapsed(row.ctpls.seconds),
        "best time": elapsed(row.best.seconds),
    }


def elapsed(seconds: float) -> str:
    if seconds < 0.9995:
        return f"{max(seconds * 1000, 1):.0f} ms"
    return f"{seconds:.1f} s" if seconds < 60 else f"{seconds / 60:.0f} min"


def _spread(result: SyntheticResult) -> str:
    """The mean, with the deviation and the range where the graphs differ."""
    mean = f"{round(result.mean, 2):g}"
    if result.least == result.most:
        return mean
    return f"{mean} ± {result.deviation:.2f} ({result.least}–{result.most})"
