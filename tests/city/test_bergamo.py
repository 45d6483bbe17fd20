"""The bundled sample does what its README says."""

import pytest

PLAN = "plan", "bergamo", "--date", "2026-06-10", "--alternatives", "1", "--format", "json"


@pytest.fixture
def best(cptg):
    return lambda *options: cptg(*PLAN, *options).json["itineraries"][0]


def test_the_sample_loses_no_row_and_needs_no_guess(cptg):
    report = cptg("city", "info", "bergamo", "--format", "json").json
    assert (report["left_out"], report["notes"], report["illustrative"]) == ([], [], True)


def test_the_best_day_goes_by_train_and_boat(best):
    day = best()
    assert {"train", "ferry"} <= {step.get("mode") for step in day["steps"]}
    assert best("--modes", "walk")["activities"] < day["activities"]


def test_a_missed_boat_costs_an_activity(best):
    day = best()
    boarding = next(step["start"] for step in day["steps"] if step.get("mode") == "ferry")
    before = [step for step in day["steps"] if step["kind"] == "visit" and step["end"] < boarding]
    assert best("--late", f"15@{before[-1]['end'][11:16]}")["activities"] < day["activities"]
