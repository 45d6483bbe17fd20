import ast
import pickle
import re
from pathlib import Path

import pytest

import cptg
from cptg import InputError, Request
from cptg.cli.flags import flag_of
from cptg.errors import Field
from cptg.tour.query import KEYS
from cptg.ui.labels import page_message


def test_each_front_end_names_a_field_in_its_own_way():
    with pytest.raises(InputError) as caught:
        Request(days=9)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.field == "days"
    named = str(error), error.worded(flag_of), page_message(error)
    assert [text.partition(" is 9.")[0] for text in named] == ["days", "--days", "“Days”"]


def test_the_page_leaves_out_an_aside():
    error = InputError("Go on foot", Field("modes", "walk", is_aside=True), ".")
    assert error.worded(flag_of) == "Go on foot (--modes walk)."
    assert page_message(error) == "Go on foot."


def test_every_field_of_a_request_is_named_by_its_real_flag():
    assert [flag_of(Field(key.field)) for key in KEYS.values()] == [f"--{name}" for name in KEYS]


def test_no_error_of_the_core_spells_out_a_flag():
    package = Path(cptg.__file__).parent
    core = [
        p for p in package.rglob("*.py") if p.relative_to(package).parts[0] not in ("cli", "ui")
    ]
    flagged = [
        path.name
        for path in core
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Raise) and re.search("--[a-z]", ast.unparse(node))
    ]
    assert flagged == []
