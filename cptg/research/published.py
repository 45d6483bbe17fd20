"""The figures of Dondi and Hosseinzadeh, "Finding Colorful Paths in Temporal Graphs".

Their times are those of a Python program on a 2.9 GHz Core i5.
"""

from typing import NamedTuple


class SyntheticResult(NamedTuple):
    """The colors that CTPLS found over the graphs of one cell, and its mean time."""

    least: int
    most: int
    mean: float
    deviation: float
    seconds: float


class RealResult(NamedTuple):
    colors: int
    minutes: float


GRAPHS_PER_CELL = 20

# By model and number of colors.
TABLE_1 = {
    ("BA", 10): SyntheticResult(8, 10, 9.1, 0.79, 0.06),
    ("BA", 20): SyntheticResult(10, 16, 13.1, 1.41, 0.08),
    ("BA", 30): SyntheticResult(12, 17, 14.25, 1.65, 0.11),
    ("BA", 50): SyntheticResult(14, 21, 17.2, 2.28, 0.13),
    ("ER 0.1", 10): SyntheticResult(9, 10, 9.85, 0.37, 0.09),
    ("ER 0.1", 20): SyntheticResult(11, 19, 16.75, 1.86, 0.15),
    ("ER 0.1", 30): SyntheticResult(9, 25, 18.45, 4.67, 0.14),
    ("ER 0.1", 50): SyntheticResult(5, 30, 14.3, 8.35, 0.11),
    ("ER 0.4", 10): SyntheticResult(10, 10, 10.0, 0.0, 0.24),
    ("ER 0.4", 20): SyntheticResult(19, 20, 19.8, 0.41, 0.35),
    ("ER 0.4", 30): SyntheticResult(25, 30, 28.3, 1.17, 0.66),
    ("ER 0.4", 50): SyntheticResult(38, 46, 42.4, 1.82, 0.68),
}

# By network, number of colors and whether a path is planted (the paper's YES-OP).
# The paper has no planted run for email-Eu-core-temporal with 30 colors.
TABLE_2 = {
    ("CollegeMsg", 30, False): RealResult(27, 144.71),
    ("CollegeMsg", 50, False): RealResult(38, 27.91),
    ("CollegeMsg", 30, True): RealResult(27, 149.68),
    ("CollegeMsg", 50, True): RealResult(38, 29.09),
    ("email-Eu-core-temporal", 30, False): RealResult(30, 52.60),
    ("email-Eu-core-temporal", 50, False): RealResult(49, 129.05),
    ("email-Eu-core-temporal", 50, True): RealResult(49, 148.33),
    ("soc-sign-bitcoinalpha", 30, False): RealResult(20, 0.34),
    ("soc-sign-bitcoinalpha", 50, False): RealResult(36, 0.51),
    ("soc-sign-bitcoinalpha", 30, True): RealResult(19, 0.16),
    ("soc-sign-bitcoinalpha", 50, True): RealResult(36, 0.22),
    ("soc-sign-bitcoinotc", 30, False): RealResult(25, 10.98),
    ("soc-sign-bitcoinotc", 50, False): RealResult(40, 10.35),
    ("soc-sign-bitcoinotc", 30, True): RealResult(27, 6.34),
    ("soc-sign-bitcoinotc", 50, True): RealResult(40, 9.82),
}

NETWORKS = tuple(dict.fromkeys(network for network, _, _ in TABLE_2))
