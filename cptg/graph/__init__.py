"""Vertex-colored temporal graphs, and what makes a path in one valid."""

from cptg.graph.arrays import NO_COLOR, NO_SITE, DenseArcs, Vertices, fastest_links
from cptg.graph.paths import Break, Goal, InvalidPath, Repeats, Welcome, validate_path
from cptg.graph.temporal_graph import TemporalGraph

__all__ = [
    "NO_COLOR",
    "NO_SITE",
    "Break",
    "DenseArcs",
    "Goal",
    "InvalidPath",
    "Repeats",
    "TemporalGraph",
    "Vertices",
    "Welcome",
    "fastest_links",
    "validate_path",
]
