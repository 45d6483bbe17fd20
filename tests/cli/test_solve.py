import pytest


@pytest.fixture
def files(tmp_path):
    (tmp_path / "edges.txt").write_text("12 7 4\n12 3 9\n")
    (tmp_path / "colors.txt").write_text("7 red\n12 blue\n3 green\n")
    return tmp_path / "edges.txt", "--colors", tmp_path / "colors.txt"


def test_the_path_comes_in_the_inputs_names_and_times(cptg, files):
    answer = cptg("solve", *files, "--format", "json").json
    assert answer.pop("seconds") >= 0
    assert answer.pop("ctpls_colors") <= 3
    assert answer == {
        "method": "best",
        "path": ["7", "12", "3"],
        "times": [4, 9],
        "colors": 3,
        "upper_bound": 3,
        "optimal": True,
        "columns": {"source": 1, "target": 2, "time": 3},
    }


def test_directed_edges_are_taken_one_way(cptg, files):
    assert cptg("solve", *files, "--directed").out.startswith(
        "2 of 3 colors, and no path has more "
    )


def test_the_ends_may_be_fixed(cptg, files):
    assert cptg("solve", *files, "--start", 3, "--format", "json").json["path"] == ["3", "12"]
    assert cptg("solve", *files, "--start", 3, "--end", 7).out.startswith("No path")


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ([], "--random-colors"),
        (["--random-colors", 0], "--random-colors"),
        (["--random-colors", 2, "--time-limit", -1], "--time-limit"),
        (["--colors", "absent.txt"], "absent.txt"),
    ],
)
def test_bad_input_exits_with_a_message(cptg, files, options, cure):
    outcome = cptg("solve", files[0], *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert cure in outcome.err


def test_a_real_network_has_a_path_of_every_color(cptg, shared):
    network = shared / "data/snap/soc-sign-bitcoinotc.csv.gz"
    answer = cptg("solve", network, "--random-colors", 50, "--format", "json").json
    assert (answer["colors"], answer["optimal"]) == (50, True)
