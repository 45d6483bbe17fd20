"""How well interest finds the guides' sights, and whether other weights would do better.

Weights are fitted on all cities but one, and judged on that one.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.guide_lists import Guide, read_guides
from cptg.city.places.interest import WEIGHTS, interests_of
from cptg.city.places.map_places import Candidates, candidates_of
from cptg.sources.osm import read_map

FACTORS = (0, 0.5, 1.5, 2)
LEAST_GAIN = 0.004  # for a weight to be changed
Weights = dict[str, float]
Case = tuple[Guide, Candidates]


def ranks(case: Case, weights: Weights) -> np.ndarray:
    """Of each of the guide's sights among the map's places, from 1."""
    guide, found = case
    interests = np.array(interests_of(found.features, found.kinds, found.signs, weights))
    order = [found.features[index].id for index in np.argsort(-interests, kind="stable")]
    rank = {place: number for number, place in enumerate(order, 1)}
    return np.array([min(rank.get(id, np.inf) for id in sight.ids) for sight in guide.sights])


def quality(case: Case, weights: Weights) -> float:
    """Normalised discounted gain: 1 where the ten sights come first, in the guide's order."""
    gains = 1 / np.log2(1 + np.array([sight.rank for sight in case[0].sights]))
    return float(gains @ (1 / np.log2(1 + ranks(case, weights))) / (gains @ gains))


def fitted(cases: list[Case]) -> Weights:
    """One pass over the weights, scaling each where that clearly helps."""

    def mean_quality(weights: Weights) -> float:
        return float(np.mean([quality(case, weights) for case in cases]))

    best, best_quality = WEIGHTS, mean_quality(WEIGHTS)
    for name, usual in WEIGHTS.items():
        tried = [best | {name: usual * factor} for factor in FACTORS]
        qualities = list(map(mean_quality, tried))
        if max(qualities) > best_quality + LEAST_GAIN:
            best, best_quality = tried[int(np.argmax(qualities))], max(qualities)
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    guides = read_guides(parser.parse_args().data)
    cases = [(guide, candidates_of(read_map(guide.folder / "map.osm.pbf"))) for guide in guides]
    print(
        "| left out | sights in our top 10 | top 20 | quality | with refitted weights | changed |"
    )
    print("|---|---|---|---|---|---|")
    rows = []
    for case in cases:
        weights, found = (
            fitted([other for other in cases if other is not case]),
            ranks(case, WEIGHTS),
        )
        rows.append(
            [sum(found <= 10), sum(found <= 20), quality(case, WEIGHTS), quality(case, weights)]
        )
        changed = (f"{name} {value:g}" for name, value in weights.items() if value != WEIGHTS[name])
        figures = "{} | {} | {:.3f} | {:.3f}".format(*rows[-1])
        print(f"| {case[0].name} | {figures} | {', '.join(changed)} |", flush=True)
    print("| mean | {:.1f} | {:.1f} | {:.3f} | {:.3f} | |".format(*np.mean(rows, axis=0)))


if __name__ == "__main__":
    main()
