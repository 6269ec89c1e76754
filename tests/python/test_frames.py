"""The obvious lines with pandas, polars, DuckDB and geopandas. It also runs with pandas 3."""

import pickle
import subprocess
import sys
from pathlib import Path

import duckdb
import geopandas
import numpy
import pandas
import polars
import pyarrow as pa
import pytest
import shapely
import sqltypes_mssql as st

POINT = bytes.fromhex("E6100000010C0000000000C047400000000000905EC0")
PROJECTED = bytes.fromhex("E8640000010C000000000000F03F0000000000000040")
WKT = "POINT (-122.25 47.5)"


def test_a_column_is_assigned_by_position():
    frame = pandas.DataFrame({"place": [POINT, None, POINT]}, index=[7, 7, 0])
    frame["wkt"] = st.decode_column("geography", frame.place)
    frame["again"] = st.encode_column("geography", frame.wkt)
    frame["plot"] = st.encode_column("geometry", ["POINT (0 0)"] * 3)
    assert list(frame.wkt.fillna("")) == [WKT, "", WKT]
    assert list(frame.again) == [POINT, None, POINT]
    assert list(map(len, frame["plot"])) == [22] * 3


def test_a_column_is_a_sequence_that_pickles():
    column = st.decode_column("hierarchyid", pa.chunked_array([[b"\x58"], [None, b""]]))
    assert (column[0], column[-1], column[1:], list(column)) == (
        "/1/",
        "/",
        [None, "/"],
        ["/1/", None, "/"],
    )
    assert numpy.asarray(column).tolist() == list(reversed(column))[::-1]
    for index in (3, -4):
        with pytest.raises(IndexError):
            column[index]
    shapes = pickle.loads(pickle.dumps(st.decode_column("geometry", [PROJECTED], "wkb")))
    assert geopandas.GeoSeries.from_arrow(shapes).crs.to_epsg() == 25832
    # The first form of the pickle, by hand.
    stored = b"csqltypes_mssql._pickled\ncolumn\n(I1\nVn\nVint32\n(d(I2\nNltR."
    assert pa.array(pickle.loads(stored)).equals(pa.array([2, None], pa.int32()))


def test_encoding_keeps_the_srid():
    point = shapely.Point(1, 2)
    shapes = geopandas.GeoSeries([point, None], crs=25832)
    for column in (
        shapes,
        shapes.values,
        [shapely.set_srid(point, 25832), None],
        [st.Geometry(PROJECTED), pandas.NA],
    ):
        assert list(st.encode_column("geometry", column)) == [PROJECTED, None]
    with pytest.warns(st.ConversionWarning, match="different SRIDs"):
        mixed = st.encode_column("geometry", [st.Geometry(PROJECTED), "POINT (1 2)"])
    assert list(mixed) == [PROJECTED, bytes(4) + PROJECTED[4:]]
    with pytest.warns(st.ConversionWarning, match="different SRIDs"):
        st.decode_column("geometry", mixed, "wkb")


def test_what_pandas_calls_missing_is_null():
    for missing in (float("nan"), pandas.NA, pandas.NaT):
        assert st.decode("geography", missing) is None and st.encode("geography", missing) is None
        assert list(st.decode_column("geography", pandas.Series([POINT, missing]))) == [WKT, None]
    for empty in (pandas.Series([numpy.nan] * 2), pa.array([numpy.nan, None])):
        assert list(st.decode_column("geography", empty)) == [None, None]


def test_shapes_describe_themselves():
    place = st.Geography("0x" + POINT.hex())
    assert (place.x, place.y, place.geom_type, place.is_valid) == (-122.25, 47.5, "Point", True)
    assert st.decode("geography", place) == WKT and st.Geometry(PROJECTED.hex()).srid == 25832
    assert st.Geometry(shapely.Point(1, 2).wkb_hex).wkt == "POINT (1 2)"
    assert st.Geometry("CIRCULARSTRING (-5 0, 3 4, 5 0)").bounds == pytest.approx((-5, 0, 5, 5))
    with pytest.raises(st.Error, match="found a geography"):
        st.decode("geometry", place)
    with pytest.raises(st.Error, match="keyword linearize"):
        st.decode("geometry", st.Geometry("CIRCULARSTRING (0 0, 1 1, 2 0)"), "geojson")


def test_gml_goes_both_ways():
    gml = '<Point xmlns="http://www.opengis.net/gml"><pos>47.5 -122.25</pos></Point>'
    assert (st.decode("geography", POINT, "gml"), st.encode("geography", gml)) == (gml, POINT)


def python(code, *args):
    return subprocess.run(
        [sys.executable, *code, *map(str, args)], capture_output=True, text=True, timeout=300
    )


def test_a_list_needs_no_pyarrow():
    code = "import sys; sys.modules['pyarrow'] = None; import sqltypes_mssql as st; "
    ran = python(
        ["-c", code + "print(list(st.decode_column('hierarchyid', [b'X'])), st.__version__)"]
    )
    assert ran.stdout == "['/1/'] 0.1.0\n", ran.stderr


def test_the_wheel_has_the_command():
    command = Path(sys.executable).with_name("sqltypes")
    ran = subprocess.run(
        [command, "decode", "hierarchyid", "0x58", "0x59"], capture_output=True, timeout=60
    )
    assert (ran.stdout, ran.returncode) == (b"/1/\n", 1)


def test_mypy_knows_results_and_formats(tmp_path):
    code = "import sqltypes_mssql as st\na: bytes = st.decode('geography', b'', 'wkb')\n"
    code += "b: int = st.decode('geography', b'')\nst.decode('geography', b'', 'wtk')"
    ran = python(["-m", "mypy", f"--cache-dir={tmp_path}", "-c", code])
    assert [line.split(":")[1] for line in ran.stdout.splitlines() if ": error" in line] == [
        "3",
        "4",
    ]


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text(f"Id,Place,Node\n1,0x{POINT.hex()},0x58\n2,NULL,0x59\n")


def test_the_recipes_for_whole_files(export):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    names = {
        "st": st,
        "pandas": pandas,
        "polars": polars,
        "duckdb": duckdb,
        "geopandas": geopandas,
        "pyarrow": pa,
    }
    for heading in ("Whole files", "From a frame to the server", "Columns"):
        exec(page.split(f"# {heading}\n")[1].split("```python\n")[1].split("```")[0], names)
    assert names["frame"].Place[0] == names["fast"]["Place"][0] == names["found"][0][0] == WKT
    assert names["places"].geometry[0] == shapely.Point(-122.25, 47.5)
    assert names["places"].crs.to_epsg() == 4326
    assert f"CAST(0x{POINT.hex().upper()} AS geography)" in Path("load.sql").read_text()
    assert names["frame"].stored[0] == names["fast"]["stored"][0] == POINT


def test_read_table_tells_of_bad_options_and_rows(export):
    with pytest.raises(st.Error, match="no column `x`"):
        st.read_table("sites.csv", {"x": "geography"})
    with pytest.raises(FileNotFoundError):
        st.read_table("none.csv")
    columns = {"Place": "keep", "Node": ["hierarchyid", "hierarchyid:level"]}
    with pytest.raises(ValueError, match="line 3, column 3"):
        pa.table(st.read_table("sites.csv", columns))
    with pytest.warns(st.ConversionWarning, match="line 3, column 3"):
        table = pa.table(st.read_table("sites.csv", columns, on_error="null", infer_types=True))
    assert table.select(["Id", "Node_level"]).to_pydict() == {"Id": [1, 2], "Node_level": [1, None]}


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pipe with a name")
def test_an_interrupt_ends_an_endless_table():
    code = """if True:
        import os, signal, subprocess, threading, pyarrow, sqltypes_mssql as st
        signal.signal(signal.SIGINT, signal.default_int_handler)
        rows = subprocess.Popen(["yes", "1,0x58"], stdout=subprocess.PIPE)
        stream = st.read_table(f"/dev/fd/{rows.stdout.fileno()}", {2: "hierarchyid"}, threads=1)
        reader = pyarrow.RecordBatchReader.from_stream(stream)
        try:
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            print(len(reader.read_all()))
        except KeyboardInterrupt:
            print("interrupted")
    """
    assert python(["-c", code]).stdout == "interrupted\n"
