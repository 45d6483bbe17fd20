"""Rules on a map object's tags, as the catalogue writes them."""

import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:  # planning needs the rules, but no reader of maps
    from cptg.sources.osm.map_tables import Tags

_CONDITION = re.compile(r"([\w:|]+)(?:(!?[=~])(.+))?")


class Condition(NamedTuple):
    """`key`, `key=one|other` or `key~pattern`, or `!=` or `!~`; `key` may be `one|other` too."""

    keys: str
    operator: str
    operand: str

    def holds(self, tags: "Tags") -> np.ndarray:
        """For each of a map's objects."""
        found = np.any([self._found(tags, key) for key in self.keys.split("|")], axis=0)
        return ~found if self.operator.startswith("!") else found

    def holds_for(self, tags: dict[str, str]) -> bool:
        found = any(self._test()(tags[key]) for key in self.keys.split("|") if key in tags)
        return found != self.operator.startswith("!")

    def _found(self, tags: "Tags", key: str) -> np.ndarray:
        return tags.where(key, self._test()) if self.operator else tags.has(key)

    def _test(self) -> Callable[[str], object]:
        if self.operator.endswith("~"):
            return re.compile(self.operand, re.IGNORECASE).search
        return set(self.operand.split("|")).__contains__ if self.operator else lambda _: True


Rule = tuple[Condition, ...]  # all of them hold


def any_holds(rules: Iterable[Rule], tags: dict[str, str]) -> bool:
    return any(all(condition.holds_for(tags) for condition in rule) for rule in rules)


def parse_rule(text: str) -> Rule:
    conditions = []
    for part in text.split(" & "):
        match = _CONDITION.fullmatch(part.strip())
        if not match:
            raise ValueError(f"'{part}' is not key, key=value, key!=value or key~pattern")
        if match[2] in ("~", "!~"):
            re.compile(match[3])
        conditions.append(Condition(*match.groups("")))
    return tuple(conditions)
