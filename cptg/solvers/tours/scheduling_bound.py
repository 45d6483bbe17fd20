"""A bound for tours: forget where places are, and schedule each color as a job on one machine."""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.solvers.beam import has_label
from cptg.solvers.route_timing import Problem, timed_route
from cptg.solvers.tours.survey import Survey


class Jobs(NamedTuple):
    """The usable colors, from the last to close to the first."""

    color: np.ndarray
    length: np.ndarray  # the least time to get to a vertex of the color, stay, and get away
    over_by: np.ndarray  # the job cannot end later
    is_required: np.ndarray
    remoteness: np.ndarray  # the mean hop from other colors: a guess, and no part of any bound
    deadline: int  # when the last visit must be over
    undone: np.ndarray  # scratch: a list of jobs
    latest: np.ndarray  # scratch, by number of jobs left out


def jobs_of(problem: Problem, survey: Survey) -> tuple[Jobs, Jobs]:
    """The jobs as they are at the start, and after a first visit, when each needs a real hop."""
    usable = survey.usable
    color, stay = problem.vertices.color[usable], problem.vertices.stay[usable]
    colors, first, job = np.unique(color, return_index=True, return_inverse=True)
    from_job = np.minimum.reduceat(survey.least.take(usable, 0).take(usable, 1), first).astype(int)
    longest = stay.max(initial=0) + 1
    between_jobs = np.minimum.reduceat(from_job, first, axis=1).clip(max=longest)
    remoteness = between_jobs.sum(axis=0) // max(len(colors), 1)
    from_job[job, range(len(usable))] = 2 * NEVER
    last_hop = survey.least[[problem.start, *usable], problem.end].min()
    deadline = int(timed_route(problem, [])[0].due[-1] - last_hop)
    closing = np.maximum.reduceat(survey.closes[usable] + stay, first).clip(max=deadline)

    def jobs(hop_in: np.ndarray) -> Jobs:
        # A hop takes at least its head's `hop_in` plus its tail's `hop_out`. The latter comes
        # after the visit, so it puts off the job's deadline by as much.
        hop_out = (from_job - hop_in).min(axis=1, initial=longest)
        order = np.argsort(-(closing + hop_out), kind="stable")
        return Jobs(
            colors[order].astype(np.int64),
            (np.minimum.reduceat(hop_in + stay, first) + hop_out)[order],
            (closing + hop_out)[order],
            survey.color_is_required[colors[order]],
            remoteness[order],
            deadline,
            np.arange(len(colors)),
            np.empty(len(colors) + 1, np.int64),
        )

    hop_in = from_job.min(axis=0, initial=NEVER)
    return jobs(np.minimum(hop_in, survey.least[problem.start, usable])), jobs(hop_in)


@step
def list_undone(jobs: Jobs, labels: np.ndarray, state: int) -> int:
    """List the jobs whose colors a state lacks, and return how many there are."""
    count = 0
    for job in range(len(jobs.color)):
        jobs.undone[count] = job
        count += not has_label(labels, state, jobs.color[job])
    return count


@lean
def latest_start(jobs: Jobs, listed: int, taken: int, spare: int) -> int:
    """The latest time to start on the first `listed` undone jobs other than `taken`.

    Up to `spare` of them may be left out, but no required one. Jobs that fit at all fit in the
    order of their deadlines, so one pass from the last deadline to the first tries every choice.
    """
    latest = jobs.latest
    for left_out in range(spare + 1):
        latest[left_out] = 2 * NEVER
    for index in range(listed):
        job = jobs.undone[index]
        if job != taken:
            over_by, length, without = jobs.over_by[job], jobs.length[job], -NEVER
            for left_out in range(spare + 1):
                before = latest[left_out]
                latest[left_out] = max(min(before, over_by) - length, without)
                without = -NEVER if jobs.is_required[job] else before
    return min(latest[spare], jobs.deadline) if spare >= 0 else -NEVER
