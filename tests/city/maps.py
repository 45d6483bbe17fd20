"""Tiny made-up maps. Positions are (east, north) in meters from a point in northern Italy."""

import math
from xml.sax.saxutils import quoteattr

from cptg.geo import Point

ORIGIN = Point(45.0, 9.0)
METERS_PER_DEGREE = 111_195


def point(east, north):
    across = METERS_PER_DEGREE * math.cos(math.radians(ORIGIN.lat))
    return Point(
        round(ORIGIN.lat + north / METERS_PER_DEGREE, 7), round(ORIGIN.lon + east / across, 7)
    )


def rectangle(east, north, width, height):
    right, top = east + width, north + height
    return [(east, north), (right, north), (right, top), (east, top), (east, north)]


class Map:
    """Ways through one position share its node. In a tag's key, `__` stands for a colon."""

    def __init__(self):
        self.nodes, self.ways, self.relations = {}, [], []

    def node(self, east, north, **tags):
        number, known = self.nodes.setdefault((east, north), (len(self.nodes) + 1, {}))
        known.update(tags)
        return f"node/{number}"

    def way(self, positions, **tags):
        self.ways.append(([self.node(*position) for position in positions], tags))
        return f"way/{len(self.ways)}"

    def relation(self, members, **tags):
        """Members are (id, role)."""
        self.relations.append((members, tags))
        return f"relation/{len(self.relations)}"

    def elements(self, without=()):
        """The XML of each object, but for those that an extract has cut off."""
        for position, (number, tags) in self.nodes.items():
            if position not in without:
                lat, lon = point(*position)
                yield f'<node id="{number}" lat="{lat}" lon="{lon}">{_tags(tags)}</node>'
        for number, (nodes, tags) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node.removeprefix("node/")}"/>' for node in nodes)
            yield f'<way id="{number}">{refs}{_tags(tags)}</way>'
        for number, (members, tags) in enumerate(self.relations, 1):
            member = '<member type="{}" ref="{}" role="{}"/>'
            refs = "".join(member.format(*name.split("/"), role) for name, role in members)
            yield f'<relation id="{number}">{refs}{_tags(tags)}</relation>'

    def write(self, path, without=()):
        path.write_text(document(self.elements(without)), "utf-8")
        return path


def document(elements):
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *elements, "</osm>"])


def _tags(tags):
    pairs = ((quoteattr(key.replace("__", ":")), quoteattr(value)) for key, value in tags.items())
    return "".join(f"<tag k={key} v={value}/>" for key, value in pairs)


def village():
    """A street with a tram, a few sights, somewhere to eat and a hotel."""
    town = Map()
    street = town.way(
        [(x, 0) for x in range(0, 2001, 200)], highway="residential", name="High Street"
    )
    town.way([(200, 0), (200, 100)], highway="steps")
    town.node(
        0,
        10,
        tourism="museum",
        name="Musée du Moulin",
        name__en="Mill Museum",
        wikipedia="fr:Moulin",
        opening_hours="Tu-Su 10:00-17:00",
        wheelchair="yes",
        website="www.example.org",
    )
    town.way(
        rectangle(400, 10, 30, 20), amenity="place_of_worship", building="church", name="St Anne"
    )
    town.way(rectangle(1800, 10, 100, 100), leisure="park", name="Mill Park")
    town.node(600, 10, amenity="restaurant", name="The Mill", opening_hours="when we like")
    town.node(800, 10, amenity="cafe", name="Corner")
    town.node(1600, 10, amenity="cafe", name="Corner")
    town.node(1000, 10, amenity="bar")
    town.node(1200, 10, tourism="hotel", name="Hotel Post")
    town.node(1000, 50, place="village", name="Millbrook")
    stops = [
        (town.node(x, 0, name=name), "stop") for x, name in ((0, "West End"), (2000, "East End"))
    ]
    town.relation([*stops, (street, "")], type="route", route="tram", ref="1", to="East End")
    return town


def tangle(random):
    """Ways that cross, repeat and enclose nothing, with any tags, and some positions to cut off."""
    pool = [
        {"highway": "pedestrian", "area": "yes"},
        {"highway": "footway"},
        {"natural": "coastline"},
        {"natural": "water"},
        {"natural": "beach"},
        {"leisure": "park"},
        {"place": "square"},
        {"building": "yes", "wikidata": "Q1"},
        {"tourism": "museum", "entrance": "main"},
        {"tourism": "hotel"},
        {"amenity": "cafe"},
        {"route": "bus"},
        {},
    ]
    side = random.choice([1, 2, 5])
    grid = [(100 * x, 100 * y) for x in range(side) for y in range(side)]

    def tags():
        return random.choice(pool) | random.choice(pool) | {"name": random.choice(["A", "B", " "])}

    town = Map()
    members = [town.node(*random.choice(grid), **tags()) for _ in range(random.randrange(4))]
    for _ in range(random.randrange(12)):
        positions = random.choices(grid, k=random.randrange(7))
        members.append(town.way(positions + positions[: random.randrange(2)], **tags()))
    for _ in range(random.randrange(5)):
        chosen = random.choices([*members, "way/99", "relation/1"], k=random.randrange(6))
        roles = [random.choice(["outer", "inner", "platform", ""]) for _ in chosen]
        town.relation(list(zip(chosen, roles, strict=True)), type="multipolygon", **tags())
    return town, random.choices(grid, k=random.randrange(3))
