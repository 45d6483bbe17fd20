"""Solvers for the most colorful temporal path: the paper's CTPLS, and our own search."""

from cptg.solvers.compiling import warm_up
from cptg.solvers.ctpls import Move
from cptg.solvers.front import METHODS, Decision, Found, decide, search
from cptg.solvers.solution import Solution, solve
from cptg.solvers.tours.refinement import refine

__all__ = [
    "METHODS",
    "Decision",
    "Found",
    "Move",
    "Solution",
    "decide",
    "refine",
    "search",
    "solve",
    "warm_up",
]
