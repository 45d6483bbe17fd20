"""A program that prints the map on its standard input as OPL, osmium's text format.

Through a pipe, a map of any size streams with no Python work for each object, the reader can
stop at a limit, and a file that crashes osmium ends only this process. It gets no path,
because on Windows osmium cannot open one with letters outside the code page.
"""

import os
import sys

import osmium


def convert(file_format: str) -> None:
    if sys.platform == "win32":
        import msvcrt

        for stream in (sys.stdin, sys.stdout):
            msvcrt.setmode(stream.fileno(), os.O_BINARY)
    with osmium.io.Reader(osmium.io.File("-", file_format)) as reader:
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
