"""A made-up map of any size: a bent street grid, a river with bridges, and a busy centre."""

import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium

CENTRE_LAT, CENTRE_LON = 48.0, 11.0
BLOCK_METERS = 90
STEPS = 3  # segments along one side of a block
BLOCKS_PER_WAY = 4
BLOCKS_PER_BRIDGE = 8
KINDS = {
    "amenity=restaurant": 40,
    "amenity=cafe": 20,
    "amenity=bar": 14,
    "tourism=artwork": 6,
    "amenity=place_of_worship,building=church": 5,
    "leisure=park": 5,
    "tourism=attraction": 2,
    "tourism=gallery": 2,
    "tourism=museum": 1.5,
    "place=square": 1.5,
    "amenity=theatre": 1,
    "amenity=library": 1,
    "tourism=viewpoint": 0.5,
    "amenity=marketplace": 0.5,
}
HOURS = ("Tu-Su 10:00-18:00", "Mo-Sa 09:00-22:00", "Mo-Fr 11:00-15:00,18:00-23:00; PH off")


def blocks_for(segments: int) -> int:
    return round((segments / (2 * STEPS)) ** 0.5)


def position(x: np.ndarray, y: np.ndarray, blocks: int) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude of a point given in blocks from the south-west corner."""
    east = x - blocks / 2 + 1.5 * np.sin(y / 11) + 0.2 * np.sin(y * 1.3)
    north = y - blocks / 2 + 1.5 * np.sin(x / 13) + 0.2 * np.sin(x * 1.7)
    degrees = BLOCK_METERS / 111_195
    return CENTRE_LAT + north * degrees, CENTRE_LON + east * degrees / np.cos(
        np.radians(CENTRE_LAT)
    )


class _Map:
    """Lines of OPL, with positions in blocks. Ways through one position share its node."""

    def __init__(self, blocks: int) -> None:
        self.blocks = blocks
        self.points: dict[tuple[float, float], int] = {}
        self.node_tags: dict[int, str] = {}
        self.ways: list[str] = []

    def node(self, x: float, y: float) -> int:
        return self.points.setdefault((x, y), len(self.points) + 1)

    def way(self, tags: str, points: list[tuple[float, float]]) -> None:
        nodes = ",".join(f"n{self.node(*point)}" for point in points)
        self.ways.append(f"w{len(self.ways) + 1} T{tags} N{nodes}\n")

    def area(self, tags: str, x: float, y: float, width: float, height: float) -> None:
        self.way(tags, [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)])

    def lines(self) -> Iterator[str]:
        x, y = np.array(list(self.points)).T
        lats, lons = position(x, y, self.blocks)
        for node, (lat, lon) in enumerate(zip(lats.tolist(), lons.tolist(), strict=True), 1):
            yield f"n{node} T{self.node_tags.get(node, '')} x{lon:.7f} y{lat:.7f}\n"
        yield from self.ways


def write_map(path: Path, segments: int, places: int) -> None:
    city = _Map(blocks_for(segments))
    river = city.blocks // 2 + 3
    _add_streets(city, river)
    city.area("natural=water", 0, river + 0.2, city.blocks, 0.6)
    for x, y in itertools.product(range(city.blocks), repeat=2):
        if y != river:
            city.area("building=yes", x + 0.15, y + 0.15, 0.7, 0.4)
    _add_places(city, places)
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder) / "map.opl"
        with text.open("w", encoding="utf-8") as file:
            file.writelines(city.lines())
        with osmium.SimpleWriter(path, overwrite=True) as writer:
            osmium.apply(text, writer)


def _add_streets(city: _Map, river: int) -> None:
    for line, start in itertools.product(
        range(city.blocks + 1), range(0, city.blocks, BLOCKS_PER_WAY)
    ):
        end = min(start + BLOCKS_PER_WAY, city.blocks)
        along = [step / STEPS for step in range(start * STEPS, end * STEPS + 1)]
        is_main = line % BLOCKS_PER_BRIDGE == 0
        tags = f"highway={'primary' if is_main else 'residential'},name="
        city.way(f"{tags}Street%20%{line}", [(x, line) for x in along])
        banks = [y for y in along if y <= river], [y for y in along if y >= river + 1]
        for part in [along] if is_main else banks:
            if len(part) > 1:
                city.way(f"{tags}Avenue%20%{line}", [(line, y) for y in part])


def _add_places(city: _Map, count: int) -> None:
    rng = np.random.default_rng(0)
    shares = np.array(list(KINDS.values()))
    for number, kind in enumerate(rng.choice(list(KINDS), count, p=shares / shares.sum())):
        spread = city.blocks * rng.choice([0.05, 0.15, 0.3])
        x, y = rng.normal(city.blocks / 2, spread, 2) % (city.blocks - 1)
        tags = f"{kind},name=Place%20%{number:05}"
        if rng.random() < 0.4:
            hours = rng.choice(HOURS).replace(" ", "%20%").replace(",", "%2c%")
            tags += f",opening_hours={hours}"
        is_food = kind.startswith(("amenity=restaurant", "amenity=cafe", "amenity=bar"))
        if rng.random() < (0.01 if is_food else 0.2):
            item = int(10 ** rng.uniform(5, 8))
            tags += f",wikidata=Q{item},wikipedia=en:Place%20%{number}"
        if "park" in kind or "building" in kind:
            side = rng.uniform(0.6, 3) if "park" in kind else 0.3
            city.area(tags, x, y, side, side)
        else:
            city.node_tags[city.node(x, y)] = tags
