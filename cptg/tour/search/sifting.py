"""The thorough proof: drop the groups that lie on no path, part the rest, and sift again.

It ends when no group is left, or when single places remain that the real timetable joins.
"""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from cptg.solvers.budget import Budget
from cptg.solvers.tours import sieve
from cptg.solvers.tours.sieve import Coarser, Sieve
from cptg.tour.graph.day_graph import day_graph
from cptg.tour.graph.groups import Groups
from cptg.tour.graph.least_times import LeastTimes, Timetabled
from cptg.tour.graph.offers import Offers
from cptg.tour.stopwatch import untimed
from cptg.tour.trip import Day

WORK = 200e6
SWEEPS = 2
WORK_AFTER_A_SWEEP = 0.15  # as a share of all: with less left, it would be wasted
# Counts of groups. The sieve pads a row to a multiple of 32, and a sweep takes 160 to a thread.
FIRST_GROUPS, MOST_GROUPS = 125, 700
USUALLY_SWEPT, MOST_SWEPT = 315, 640
MOST_SWEPT_PLACES = 1500
PARTS, FEWEST_PARTS = 3, 1.3  # of a group, from one sieve to the next


class Sifting:
    """What is known of a day's tours with so many visits. Each step knows more."""

    def __init__(
        self,
        day: Day,
        least: LeastTimes,
        groups: Groups,
        visits: int,
        budget: Budget,
        tracked: Sequence[int] = (),
    ) -> None:
        with untimed():
            sieve.warm_up()
        self._day, self._least, self._visits, self._budget = day, least, visits, budget
        self._reserve = WORK_AFTER_A_SWEEP * budget.work
        self._timetabled: Timetabled | None = None
        self._sweeps = SWEEPS if least.can_be_timetabled else 0
        self._is_exact = False  # each group is one offer, and each link a real journey
        self._tracked = list(tracked)
        self.tour: list[int] = []  # the places of one that the timetable joins, once found
        groups = groups.with_alone(frozenset(tracked))
        self.groups = groups.finer(np.ones(len(groups), bool), FIRST_GROUPS)
        self.sifted = self._sift(self.groups, None)  # None if even that was too much work

    @property
    def is_impossible(self) -> bool:
        return self.sifted is not None and not self.sifted.has_path

    @property
    def survivors(self) -> Offers:
        assert self.sifted is not None
        return self.groups.offers_of(self.sifted.survivors)

    def advance(self, needs_waits: Callable[[Groups, list[int]], bool] | None = None) -> bool:
        """False if there is no more to learn, or no work left to learn it with.

        `needs_waits` says of a path whether finer groups alone will not rule it out.
        """
        if self.sifted is None or self.is_impossible or self.tour or self._budget.is_spent:
            return False
        groups, sifted = self.groups, self.sifted
        kept = sifted.survivors[: len(groups)]
        finer = groups.finer(kept, np.clip(PARTS * kept.sum(), FIRST_GROUPS, MOST_GROUPS))
        if self._is_exact:
            places = groups.vertices.site[sifted.path()].tolist()
            repeated = [place for place, count in Counter(places).items() if count > 1]
            if not repeated:
                self.tour = places
                return False
            self._tracked += repeated
        elif (self._sweeps and self._budget.work > self._reserve) and (
            len(finer) < FEWEST_PARTS * kept.sum()
            or (needs_waits and not self._timetabled and needs_waits(groups, sifted.path()))
        ):
            return self._sweep(groups.finer(kept, USUALLY_SWEPT), sifted)
        elif len(finer) == kept.sum():
            return False
        return self._go_on(finer, self._timetabled and self._timetabled.for_parts(finer.parent))

    def _sweep(self, finer: Groups, sifted: Sieve) -> bool:
        if len(finer) > MOST_SWEPT or len(finer.places[0]) > MOST_SWEPT_PLACES:
            return False
        self._sweeps -= 1
        leeway = sifted.leeway()[finer.parent][:, finer.parent]
        has_gone_on = self._go_on(finer, self._least.timetabled(finer, leeway))
        self._is_exact = has_gone_on and not finer.looseness.any()
        return has_gone_on

    def _go_on(self, finer: Groups, timetabled: Timetabled | None) -> bool:
        assert self.sifted is not None
        sifted = self._sift(finer, timetabled, Coarser(self.sifted, finer.parent))
        if sifted:
            self.groups, self._timetabled, self.sifted = finer, timetabled, sifted
        return sifted is not None

    def _sift(
        self, groups: Groups, timetabled: Timetabled | None, coarser: Coarser | None = None
    ) -> Sieve | None:
        arcs = self._least.arcs(groups, timetabled)
        relaxed = day_graph(self._day, groups.vertices, arcs, groups.activity)
        if not Sieve.can_hold(relaxed.graph, relaxed.goal, len(self._tracked)):
            return None
        sieve = Sieve(relaxed.graph, relaxed.goal, self._visits, self._tracked)
        return sieve.run(self._budget, coarser)
