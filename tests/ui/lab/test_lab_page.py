import gzip

import pytest
from streamlit.testing.v1 import AppTest

from cptg import limits, settings
from cptg.research import experiments, published


def lab_page():
    import runpy

    from cptg import settings
    from cptg.ui.frame import reported_errors

    with reported_errors():
        runpy.run_path(str(settings.APP_DIR / "pages" / "lab.py"))


def opened(tab, **state):
    app = AppTest.from_function(lab_page, default_timeout=300)
    app.query_params["tab"] = tab
    for key, value in state.items():
        app.session_state[key] = value
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception
    return app


def with_upload(tab, content):
    app = opened(tab, lab_source="Upload", lab_compared="Upload")
    app.file_uploader[0].set_value(("edges.txt", content, "text/plain"))
    return rerun(app)


def text(app):
    return " ".join(item.value for item in (*app.markdown, *app.caption, *app.error)).replace(
        "\\", ""
    )


@pytest.fixture
def public(monkeypatch):
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    assert settings.is_public()


@pytest.fixture
def one_cell(monkeypatch):
    monkeypatch.setattr(experiments, "TABLE_1", {("BA", 10): published.TABLE_1["BA", 10]})


def test_closed_tabs_compute_nothing(monkeypatch):
    monkeypatch.delattr(experiments, "table_1")
    monkeypatch.delattr("cptg.ui.lab.subjects.search")
    assert "Independent set: {1, 3, 5}" in text(opened("Reduction"))


def test_reduction_explains_a_path_that_takes_in_part_of_a_block():
    app = opened("Reduction")
    app.button_group[0].set_value([(1, 3), (4, 5)])
    assert "26 vertices: 4 whole blocks of 6, and 2 from part of one more" in text(rerun(app))


@pytest.mark.parametrize("tab", ["Step through CTPLS", "Temporal graph", "Compare methods"])
@pytest.mark.parametrize("edges", [b"a b 1\n", b"a a 1\n"], ids=["one edge", "one loop"])
def test_smallest_uploads_are_drawn(tab, edges):
    assert with_upload(tab, edges).get("vega_lite_chart")


@pytest.mark.parametrize("tab", ["Step through CTPLS", "Temporal graph", "Compare methods"])
def test_current_tour_is_drawn_and_its_timetable_called_estimated(tab):
    app = opened(tab, lab_source="Current tour", lab_compared="Current tour")
    assert app.get("vega_lite_chart")
    assert "estimated timetable" in text(app)


def test_malformed_upload_gets_its_line_number():
    assert "line 2" in text(with_upload("Compare methods", b"a b 1\nb c soon\n"))


def test_graph_too_small_for_its_colors_gets_a_message():
    assert "Use fewer colors" in text(opened("Temporal graph", **{"Small graph vertices": 5}))


def test_public_lab_offers_no_long_search(public, one_cell):
    graphs, *others = opened("Table 1").button_group
    assert (graphs.options, others) == (["1", "3"], [])
    assert opened("Compare methods").button_group("lab_compare_limit").options[-1] == "Up to 3 s"


def test_public_lab_asks_for_no_path(public):
    assert not opened("Table 2").text_input


@pytest.mark.parametrize("tab", ["Compare methods", "Table 2"])
def test_public_lab_refuses_a_large_graph(public, tab):
    app = with_upload(tab, gzip.compress(b"a b 1\n" * 2 * limits.PUBLIC_EDGES))
    assert f"{limits.PUBLIC_EDGES:,}" in app.error[0].value.replace("\\", "")


def test_mistyped_folder_gets_a_message():
    app = opened("Table 2")
    app.text_input[0].set_value("~nobody-at-all/snap")
    assert rerun(app).error
