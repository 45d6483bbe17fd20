"""A program that prints a map file as OPL, osmium's text format with one object on each line.

Through a pipe, a map of any size streams with no Python work for each object, the reader can
stop at a limit, and a file that crashes osmium ends only this process.
"""

import sys

import osmium


def convert(path: str, file_format: str) -> None:
    with osmium.io.Reader(osmium.io.File(path, file_format)) as reader:
        box = reader.header().box()
        corners = (box.bottom_left, box.top_right) if box.valid() else ()
        print(*(degrees for corner in corners for degrees in (corner.lon, corner.lat)), flush=True)
        with osmium.SimpleWriter(osmium.io.File("-", "opl,add_metadata=false")) as writer:
            osmium.apply(reader, writer)


if __name__ == "__main__":
    try:
        convert(*sys.argv[1:])
    except Exception as error:  # osmium raises many kinds; the reader shows the message
        sys.exit(str(error)[:200])
