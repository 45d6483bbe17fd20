import pytest

from cptg.research import experiments, published
from cptg.research.generators import synthetic_instance


@pytest.fixture(autouse=True)
def one_cell(monkeypatch):
    monkeypatch.setattr(experiments, "TABLE_1", {("BA", 10): published.TABLE_1["BA", 10]})


@pytest.fixture
def network(tmp_path):
    edges = synthetic_instance("BA", 2, seed=0, vertices=60, timestamps=60).edges
    path = tmp_path / "CollegeMsg.txt"
    path.write_text("".join(f"{u} {v} {time}\n" for u, v, time in edges))
    return path


def test_json_holds_both_tables_beside_the_papers_figures(cptg, network):
    tables = cptg("reproduce", "--graphs", 2, "--snap", network.parent, "--format", "json").json
    (cell,) = tables["table_1"]
    assert (cell["graphs"], cell["paper"]["mean"], cell["best"]["mean"]) == (2, 9.1, 10)
    planted = tables["table_2"][1]
    assert (planted["network"], planted["planted"]) == ("CollegeMsg", True)
    assert planted["paper"] == {"colors": 27, "minutes": 149.68}
    assert planted["ctpls"]["colors"] <= planted["best"]["colors"] == 30


def test_without_snap_files_table_1_is_printed_with_a_hint(cptg):
    status, out, err = cptg("reproduce", "--graphs", 1)
    assert status == 0
    assert "9.1 ± 0.79 (8–10)" in out
    assert "Table 2" not in out
    assert "--snap" in err


def test_network_that_the_paper_lacks_runs_under_its_own_name(cptg, network):
    own = network.rename(network.with_name("[bold]mine.txt"))
    out = cptg("reproduce", "--table", 2, "--snap", own).out
    assert out.count("| [bold]mine.txt ") == 4
    assert "Table 1" not in out


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        (["--table", 2], "--snap"),
        (["--snap", "nowhere.txt"], "nowhere.txt"),
        (["--graphs", 0], "--graphs"),
        (["--time-limit", -1], "--time-limit"),
    ],
)
def test_bad_options_exit_2_and_are_named(cptg, options, cure):
    status, out, err = cptg("reproduce", *options)
    assert (status, out) == (2, "")
    assert cure in err


@pytest.mark.parametrize(
    ("rows", "cause"), [("1 2 3\n2 3 x\n", "line 2"), ("1 2 3\n", "2 vertices")]
)
def test_unusable_network_is_named_with_the_cause(cptg, network, rows, cause):
    network.write_text(rows)
    status, _, err = cptg("reproduce", "--table", 2, "--snap", network)
    assert status == 2
    assert "CollegeMsg" in err
    assert cause in err
