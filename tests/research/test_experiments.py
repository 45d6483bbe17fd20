import gzip
import statistics

import pytest

from cptg import solve
from cptg.errors import InputError
from cptg.research import experiments, published
from cptg.research.generators import synthetic_instance
from cptg.research.tables import cells, elapsed


def test_table_1_summarises_the_runs_of_its_seeds(monkeypatch):
    monkeypatch.setattr(experiments, "TABLE_1", {("BA", 20): published.TABLE_1["BA", 20]})
    fractions = []
    (row,) = experiments.table_1(3, seed=7, progress=lambda done, _: fractions.append(done))
    graphs = [synthetic_instance("BA", 20, seed).graph() for seed in (7, 8, 9)]
    found = [solve(graph, method="ctpls").colors for graph in graphs]
    summary = min(found), max(found), statistics.mean(found), statistics.stdev(found)
    assert row.ctpls[:4] == pytest.approx(summary)
    assert (row.best.mean, row.best_optimal) == (20, 3)
    assert cells(row)["Paper's CTPLS"] == "13.1 ± 1.41 (10–16)"
    assert fractions == [0, 1 / 3, 2 / 3]


def test_only_the_planted_runs_of_table_2_reach_every_color_of_a_star():
    star = synthetic_instance("BA", 2, seed=0)._replace(edges=[(0, n, n) for n in range(1, 500)])
    rows = experiments.table_2({"CollegeMsg": star.graph()})
    assert [(row.colors, row.planted, row.paper.colors, row.best.colors) for row in rows] == [
        (30, False, 27, 3),
        (30, True, 27, 30),
        (50, False, 38, 3),
        (50, True, 38, 50),
    ]


def test_best_finds_every_color_in_a_snap_network(shared):
    file = experiments.network_files([shared / "data" / "snap"])["soc-sign-bitcoinalpha"]
    rows = experiments.table_2({"soc-sign-bitcoinalpha": experiments.read_network(file)})
    assert [row.best.colors for row in rows] == [30, 30, 50, 50]
    assert all(row.best.optimal for row in rows)


def test_folder_gives_only_the_papers_networks_and_a_file_gives_itself(tmp_path):
    names = "collegemsg.txt.gz", "email-Eu-core-temporal-Dept1.txt", "notes.txt"
    for name in names:
        (tmp_path / name).write_bytes(gzip.compress(b"1 2 3"))
    assert experiments.network_files([tmp_path, tmp_path / "notes.txt"]) == {
        "CollegeMsg": tmp_path / names[0],
        "notes.txt": tmp_path / names[2],
    }


def test_folder_without_networks_names_the_files_to_get(tmp_path):
    with pytest.raises(InputError, match="Download CollegeMsg, email-Eu-core-temporal"):
        experiments.network_files([tmp_path])


@pytest.mark.parametrize(
    ("seconds", "text"), [(0.0123, "12 ms"), (0.9999, "1.0 s"), (144.71 * 60, "145 min")]
)
def test_times_are_given_in_a_unit_that_suits_them(seconds, text):
    assert elapsed(seconds) == text
