"""What annealing is after, beside the score, as tables that its kernel can read."""

from typing import NamedTuple

import numpy as np

from cptg.graph import Goal, Repeats, Welcome
from cptg.solvers.tours.survey import Survey

REQUIRED = 1 << 48  # the rank of a required label: more than all others together
NO_NEED = -1


class Wants(NamedTuple):
    """The tables by color and by site have a spare last entry for NO_COLOR and NO_SITE."""

    most: np.ndarray  # by color: how many visits it may have
    rank: np.ndarray  # [color, visits that it has so far]
    gain: np.ndarray
    is_counted: np.ndarray  # by color
    most_colors: int
    need: np.ndarray  # by color: the requirement that it meets, or NO_NEED
    site_rank: np.ndarray
    required_may_repeat: bool


def wants_of(goal: Goal, survey: Survey) -> Wants:
    colors = len(survey.color_is_required)
    once = (Welcome(rank=int(goal.objective == "colors")),)
    repeats = goal.repeats or Repeats(welcomes=(once,) * (colors - 1), most_colors=colors)
    most = np.zeros(colors, np.int64)
    width = max(map(len, repeats.welcomes), default=0) + 1
    rank, gain = np.zeros((colors, width), np.int64), np.zeros((colors, width))
    for color, welcomes in enumerate(repeats.welcomes[: colors - 1]):
        most[color] = len(welcomes)
        rank[color, : len(welcomes)] = [welcome.rank for welcome in welcomes]
        gain[color, : len(welcomes)] = [welcome.gain for welcome in welcomes]
    need = np.where(survey.color_is_required, np.arange(colors), NO_NEED)
    for choice in repeats.required_any:
        offered = [color for color in choice if color < colors - 1]
        need[offered] = min(offered, default=NO_NEED)
    sites = np.arange(len(survey.site_is_required))
    site_rank = np.where(survey.site_is_required, REQUIRED, np.isin(sites, repeats.ranked_sites))
    site_rank[-1] = 0
    is_counted = ~np.isin(np.arange(colors), [*repeats.uncounted, colors - 1])
    may_repeat = goal.repeats is not None
    return Wants(most, rank, gain, is_counted, repeats.most_colors, need, site_rank, may_repeat)
