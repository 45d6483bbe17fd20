import ast
import subprocess
import sys
from pathlib import Path

import pytest

import cptg
from tests.city.made_up import write_sources


def test_editors_and_type_checkers_see_every_public_name():
    source = Path(cptg.__file__)
    imports = [n for n in ast.walk(ast.parse(source.read_text())) if isinstance(n, ast.ImportFrom)]
    stated = {alias.name: node.module for node in imports for alias in node.names}
    assert {name: stated[name] for name in cptg.__all__} == cptg._HOMES
    assert set(cptg.__all__) <= set(dir(cptg))
    assert source.with_name("py.typed").exists()


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, cptg.cli; sys.exit(bool({'numba', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_city_built_from_python_is_stored_unless_told_otherwise(home, tmp_path):
    sources = write_sources(tmp_path)
    files = {"osm": str(sources.osm), "gtfs": sources.gtfs[0], "places": sources.places}
    city = cptg.build_city("mill", **files, bbox=(8.9, 44.9, 9.1, 45.1))
    assert cptg.open_city("mill").fingerprint == city.fingerprint
    assert cptg.plan(cptg.build_city("draft", **files, store=False)).timetable == "official"
    with pytest.raises(cptg.InputError, match="add it with build_city"):
        cptg.open_city("draft")
