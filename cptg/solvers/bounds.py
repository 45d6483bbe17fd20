"""A bound for tours: forget where places are, and schedule each color as a job on one machine."""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.solvers.beam import has_label
from cptg.solvers.native import lean
from cptg.solvers.survey import Survey
from cptg.solvers.timing import Problem, timed_route


class Jobs(NamedTuple):
    """The usable colors, from the last to close to the first."""

    color: np.ndarray
    length: np.ndarray  # no hop to a vertex of the color and stay there takes less
    over_by: np.ndarray  # no visit of the color ends later
    is_required: np.ndarray
    deadline: int  # when the last visit must be over
    latest: np.ndarray  # scratch, by number of jobs
    leave_by: np.ndarray  # scratch, by color


def jobs_of(problem: Problem, survey: Survey) -> Jobs:
    usable = survey.usable
    color, stay = problem.vertices.color[usable], problem.vertices.stay[usable]
    hops = survey.least[usable][:, usable]
    hops[color[:, None] == color] = NEVER
    hop_in = np.minimum(hops.min(axis=0, initial=NEVER), survey.least[problem.start, usable])
    colors, first = np.unique(color, return_index=True)
    length = np.minimum.reduceat(hop_in.astype(np.int64) + stay, first)
    over_by = np.maximum.reduceat(survey.closes[usable] + stay, first)
    last_hop = survey.least[[problem.start, *usable], problem.end].min()
    order = np.argsort(-over_by, kind="stable")
    return Jobs(
        colors[order].astype(np.int64),
        length[order],
        over_by[order],
        survey.color_is_required[colors[order]],
        int(timed_route(problem, [])[0].due[-1] - last_hop),
        np.empty(len(colors) + 1, np.int64),
        np.empty(len(survey.color_is_required), np.int64),
    )


@lean
def latest_start(jobs: Jobs, labels: np.ndarray, state: int, taken: int, count: int) -> int:
    """The latest time to start on `count` or more jobs, the required ones among them.

    The state's colors and `taken` are done already. Jobs that fit at all fit in the order of
    their deadlines, so one pass from the last deadline to the first tries every choice.
    """
    if count >= len(jobs.latest):
        return -NEVER
    latest = jobs.latest
    latest[0] = jobs.deadline
    for done in range(count):
        latest[done + 1] = -NEVER
    for job in range(len(jobs.color)):
        if jobs.color[job] != taken and not has_label(labels, state, jobs.color[job]):
            over_by, length = jobs.over_by[job], jobs.length[job]
            may_skip, fewer = not jobs.is_required[job], latest[0]
            for done in range(count + 1):
                without, start = latest[done], min(fewer, over_by) - length
                latest[done] = max(start, without if may_skip else -NEVER)
                fewer = without
    return latest[count]
