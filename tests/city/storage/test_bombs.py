import gzip
import subprocess
import sys
import zipfile

import pytest

from cptg.limits import MB
from tests.city.storage.test_bundle import members

# Runs the command with 400 MB to spare after the imports.
CAPPED = """
import resource
from pathlib import Path
import cptg.city.build, cptg.city.storage.store, cptg.cli
cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + 400 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
cptg.cli.main()
"""
BOMB_MEGABYTES = 500

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")


def assert_refused(*arguments):
    run = subprocess.run([sys.executable, "-c", CAPPED, *arguments], capture_output=True, text=True)
    assert (run.returncode, run.stderr.count("\n")) == (2, 1), run.stderr
    assert "over the limit" in run.stderr


def test_a_map_that_unpacks_beyond_memory_is_refused(tmp_path, home):
    head, padding = gzip.compress(b'<osm version="0.6">'), gzip.compress(b" " * MB)
    (tmp_path / "bomb.osm.gz").write_bytes(head + padding * BOMB_MEGABYTES)
    assert_refused("city", "build", "bomb", "--osm", tmp_path / "bomb.osm.gz")


def test_a_bundle_whose_basemap_unpacks_beyond_memory_is_refused(tmp_path, home):
    basemap = gzip.compress(bytes(MB)) * BOMB_MEGABYTES
    with zipfile.ZipFile(tmp_path / "bomb.cptg", "w") as bundle:
        for name, content in (members() | {"basemap.json.gz": basemap}).items():
            bundle.writestr(name, content)
    assert_refused("city", "import", tmp_path / "bomb.cptg")
