"""A bound from priced colors (Lagrangian relaxation), which also guides the beam.

Let each color cost a price, and a vertex earn 1 less that. A colorful path pays each price at most
once, so it has no more vertices than all prices together plus the earnings of the best walk. Any
prices give a true bound; they are moved to lower it. All sums are integers, so nothing is rounded.
"""

from typing import NamedTuple

import numpy as np

from cptg.compiled import lean
from cptg.solvers.beam import NONE
from cptg.solvers.budget import Budget
from cptg.solvers.edges.edge_space import COLOR, HEAD, LONGEST, ONWARD, EdgeSpace

UNIT = 1 << 20
MOST_SWEEPS = 2000
_HOPELESS = -(1 << 50)
_FIRST_PRICE, _FIRST_STEP, _LAST_STEP = 0.9, 0.06, 0.0006
_HASTE = 0.3  # the weight of the latest walk in the direction in which the prices move
_THINNING_ROUNDS = 2
# Columns of the links, and of the values.
_NEXT, _ONWARD, _COLOR, _OWN_COLOR = range(4)
_BEST, _BEST_COLOR, _SECOND = range(3)


class Prices(NamedTuple):
    bound: int
    by_color: np.ndarray


class PricedWalks:
    """The best walk from each slot that never steps straight back to the color it came from."""

    def __init__(self, space: EdgeSpace) -> None:
        slots, color = space.timeline.slots, space.vertex_labels[:, 0]
        owner = space.timeline.first.searchsorted(np.arange(len(slots)), "right") - 1
        kept = _useful_slots(slots, space.timeline.first)
        position = kept.searchsorted(np.arange(len(slots)))  # of the next one that is kept
        slots, owner = slots[kept], owner[kept]
        # What a slot depends on has a shorter longest walk, or is the next slot.
        order = np.lexsort((-np.arange(len(slots)), slots[:, LONGEST]))
        turn = np.argsort(order)
        self.turn = turn[position]
        is_last, is_dead = slots[:, HEAD] == NONE, slots[:, LONGEST] < 0
        following = np.where(is_last | is_dead, NONE, np.roll(turn, -1))
        onward = np.where(is_dead, NONE, np.where(is_last, 0, self.turn[slots[:, ONWARD]]))
        columns = following, onward, slots[:, COLOR], np.append(color, -2)[owner]
        self.links = np.column_stack(columns)[order].astype(np.int32)
        self.values = np.empty((len(slots), 3), np.int64)
        self.root = self.turn[space.timeline.first[space.start]]
        self.colors = space.colors
        self.root_color = int(color[space.start]) if space.root_colors else None

    def sweep(self, prices: np.ndarray) -> tuple[int, np.ndarray]:
        """The bound in UNITs, and how often the best walk has each color."""
        gains, uses = UNIT - prices, np.zeros(self.colors)
        _sweep(self.links, gains, self.values, self.root, uses)
        total = int(self.values[self.root, _BEST]) + int(prices.sum())
        if self.root_color is not None:
            total += int(gains[self.root_color])
            uses[self.root_color] += 1
        return total, uses

    def earnings(self, prices: np.ndarray) -> np.ndarray:
        """By slot, those of the best walk from there."""
        self.sweep((prices * UNIT).astype(np.int64))
        return self.values[self.turn, _BEST] / UNIT


def _useful_slots(slots: np.ndarray, first: np.ndarray) -> np.ndarray:
    """Of two links to one head, the later is of use only if some link arrives between them."""
    kept = np.arange(len(slots))
    for _ in range(_THINNING_ROUNDS):
        head, is_link = slots[kept, HEAD], slots[kept, HEAD] != NONE
        is_entry = np.zeros(len(kept), bool)
        is_entry[kept.searchsorted(np.append(first, slots[kept[is_link], ONWARD]))] = True
        stretch_and_head = is_entry.cumsum() * (len(first) + 1) + head
        is_first = np.zeros(len(kept), bool)
        is_first[np.unique(stretch_and_head, return_index=True)[1]] = True
        kept = kept[is_first | ~is_link]
    return kept


def lowest_prices(walks: PricedWalks, reached: int, budget: Budget) -> Prices:
    """A color gets dearer if the best walk repeats it, and cheaper if it lacks it."""
    prices, direction = np.full(walks.colors, _FIRST_PRICE), np.zeros(walks.colors)
    best, whole = (np.inf, prices), budget.left
    for sweep in range(MOST_SWEEPS):
        total, uses = walks.sweep((prices * UNIT).astype(np.int64))
        best = min(best, (total, prices), key=lambda tried: tried[0])
        budget.work -= len(walks.links)
        if best[0] // UNIT <= reached or budget.is_spent:
            break
        done = max(sweep / MOST_SWEEPS, 1 - budget.left / whole)
        direction += _HASTE * ((uses - 1).clip(max=3) - direction)
        prices = (prices + _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** done * direction).clip(0, 4)
    return Prices(int(best[0] // UNIT), best[1])


@lean
def _sweep(
    links: np.ndarray, gains: np.ndarray, values: np.ndarray, root: int, uses: np.ndarray
) -> None:
    for slot in range(len(links)):
        following, onward, color = links[slot, _NEXT], links[slot, _ONWARD], links[slot, _COLOR]
        if following == NONE:
            best = second = 0 if onward == 0 else _HOPELESS
            best_color = NONE
        else:
            best, best_color = values[following, _BEST], values[following, _BEST_COLOR]
            second = values[following, _SECOND]
            steps_back = values[onward, _BEST_COLOR] == links[slot, _OWN_COLOR]
            value = gains[color] + values[onward, _SECOND if steps_back else _BEST]
            second = second if color == best_color else max(second, min(value, best))
            best_color = color if value > best else best_color
            best = max(best, value)
        values[slot, _BEST], values[slot, _BEST_COLOR], values[slot, _SECOND] = (
            best,
            best_color,
            second,
        )
    slot, left, barred = root, values[root, _BEST], NONE
    while links[slot, _NEXT] != NONE:
        onward, color = links[slot, _ONWARD], links[slot, _COLOR]
        steps_back = values[onward, _BEST_COLOR] == links[slot, _OWN_COLOR]
        rest = values[onward, _SECOND if steps_back else _BEST]
        if color != barred and gains[color] + rest == left:
            uses[color] += 1
            slot, left, barred = onward, rest, links[slot, _OWN_COLOR]
        else:
            slot = links[slot, _NEXT]
