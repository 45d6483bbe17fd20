"""A program that joins the XML maps it is given, and prints them as one PBF.

On Windows osmium cannot open a path with letters outside the code page, so it is given none.
"""

import sys
from pathlib import Path

import osmium

if __name__ == "__main__":
    reader = osmium.MergeInputReader()
    for name in sys.argv[1:]:
        reader.add_buffer(Path(name).read_bytes(), "osm")
    with osmium.SimpleWriter(osmium.io.File("-", "pbf")) as writer:
        reader.apply(writer, simplify=True)
