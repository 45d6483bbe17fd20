import gzip
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg.errors import InputError
from cptg.graph import TemporalGraph
from cptg.sources import edge_list
from cptg.sources.tables import big_columns

EDGES = [("7", "12", 4), ("12", "3", 9)]


def read_edge_list(file, directed=False, **options):
    return TemporalGraph.from_columns(
        *edge_list.read_edge_list(file, **options)[:3], directed=directed
    )


def read(data, colors=None, **options):
    data = data.encode() if isinstance(data, str) else data
    if colors is None:
        return read_edge_list(io.BytesIO(data), random_colors=3, **options)
    return read_edge_list(io.BytesIO(data), colors=io.BytesIO(colors.encode()), **options)


@pytest.mark.parametrize(
    "data",
    [
        "7 12 4\n12 3 9",
        "12 3 9\n\n7 12 4\n",
        "  7   12 \t4 \r\n12 3 9\r\n",
        "7\t12\t4\r12\t3\t9\r",
        "7 12 4\n12,3,9\n",
        "7,12,-10,4\n12,3,,9\n",
        "7, 12, 4,\n,,,\n12, 3, 9,\n",
        "# a comment, with commas, in it\n% another\n7 12 4 # and one here\n12 3 9\n",
        "u v t\n7 12 4\n12 3 9\n",
        "von;nach;Zeit\n7;12;4\n12;3;9\n",
        "My edges of 2024\n\nSource,Target,Time\n7,12,4\n12,3,9\n",
        "time,to,from,weight,note\n4,12,7,1,x\n9,3,12,1,\n",
        ",a,b,t\n0,7,12,4\n1,12,3,9\n",
        '"u","v","t"\n"7","12","4"\n"12","3","9"\n',
        "7 12 4\n12 3 9\n".encode("utf-16"),
        "7 12 4\n12 3 9\n".encode("utf-8-sig"),
        gzip.compress(b"7 12 4\n12 3 9\n", mtime=0),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(data):
    graph = read(data)
    assert list(graph.edges()) == EDGES
    assert graph.colors == read("7 12 4\n12 3 9").colors


def test_times_and_names_are_the_inputs_own():
    assert list(read("a;é;1,25\n01;1;1,5").edges()) == [("a", "é", 1.25), ("01", "1", 1.5)]
    assert list(read("01 1 9007199254740993").edges()) == [("01", "1", 9007199254740993)]
    assert list(read('"Smith, J",New York,1').edges()) == [("Smith, J", "New York", 1)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("1 2 3\n\n# fine\n4 5\n", "line 4: expected 3 values and found 2"),
        ("1 2\n3 4 5\n", "line 1: expected 3"),
        ("1 2 5 3\n2 3 5 4\n4 5 5\n", "line 3: expected 4"),
        ("1 2 noon\n2 3 4\n", "line 1: the time 'noon'"),
        ("a b x\nb c y\nc d 1\n", "line 1: the time 'x'"),
        ("u v t\n1 2 3\n2 3 nan\n", "line 3: the time 'nan'"),
        ("1,2,3\n,3,4\n", "line 2: a cell is empty"),
        ("1;2;7\n2;3;1,500\n", "line 2: .* thousands or decimals"),
        ("1;2;2,5\n2;3;1.500\n", "line 1: .* thousands or decimals"),
        ("<!DOCTYPE html>\n<html>\n", "line 1"),
        ("# nothing\n", "no rows"),
        ("u v t\n", "no edges"),
        (gzip.compress(b"1 2 3\n" * 99, mtime=0)[:-9], "damaged gzip"),
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00\x00\x00", "not a text file|line 1"),
    ],
)
def test_a_malformed_file_gets_a_message_that_says_where(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_line_numbers_run_on_from_block_to_block(monkeypatch):
    monkeypatch.setattr(big_columns, "_BLOCK_BYTES", 20)
    rows = "u v t\n" + "1 2 3\n\n" * 50
    assert len(list(read(rows).edges())) == 50
    for fault in ("1 2 x", "1 2"):
        with pytest.raises(InputError, match="line 102:"):
            read(rows + fault)


def test_files_beyond_the_limits_are_refused():
    rows = b"1 2 3\n" * 1000
    with pytest.raises(InputError, match="more than 100 lines"):
        read(rows, max_edges=100)
    with pytest.raises(InputError, match="holds more than"):
        read(gzip.compress(rows), max_bytes=1000)


@pytest.mark.parametrize(
    "colors",
    [
        "a red\nb #00f\n",
        "Knoten Farbe\na red\nb #00f\na red\nunused green\n",
        "size,node,colour\n1,a,red\n2,b,#00f\n",
    ],
)
def test_colors_come_from_a_file(colors):
    assert read("a b 1", colors).colors == {"a": "red", "b": "#00f"}


@pytest.mark.parametrize(
    ("colors", "message"),
    [
        ("a 1\n", "no color for the vertex 'b'"),
        ("a 1\nb 2\na 3\n", "line 3: the vertex 'a' has another color on line 1"),
        ("a 1\nb\n", "line 2"),
    ],
)
def test_a_faulty_color_file_gets_a_message(colors, message):
    with pytest.raises(InputError, match=message):
        read("a b 1", colors)


PIECES = [*'01279 ,;\t\n\n\r"#%.-eé\0\x0b', "u", "v", "t", "color", "1 2 3\n", "1,2,3\n", "1 2\n"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


@settings(max_examples=300)
@given(st.one_of(TEXTS, st.binary(max_size=40)), st.none() | TEXTS)
def test_any_file_gives_a_graph_or_a_message(data, colors):
    try:
        assert list(read(data, colors).edges())
    except InputError as error:
        assert str(error).endswith(".")
