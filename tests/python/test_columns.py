import geopandas
import pandas
import polars
import pyarrow as pa
import pytest
import shapely
import sqltypes_mssql as st

POINT = bytes.fromhex("E6100000010C0000000000C047400000000000905EC0")
NODES = [b"\x5a\xc0", None, b""]
PATHS = ["/1/1/", None, "/"]


@pytest.mark.parametrize(
    "column",
    [
        pa.array(NODES),
        pa.array(NODES, pa.large_binary()),
        pa.chunked_array([NODES[:1], NODES[1:]]),
        pa.array(["0x5AC0", None, "0x"]),
        polars.Series(NODES),
        pandas.Series(NODES),
    ],
)
def test_any_library_gives_and_takes_a_column(column):
    paths = st.decode_column("hierarchyid", column)
    assert len(paths) == 3 and paths.to_pylist() == PATHS
    assert pa.array(paths).to_pylist() == pa.chunked_array(paths).to_pylist() == PATHS
    assert polars.Series(paths).to_list() == PATHS
    assert st.encode_column("hierarchyid", paths).to_pylist() == NODES


def test_an_error_has_its_row_in_the_whole_column():
    column = pa.chunked_array([[b"\x58"] * 70_000, [b"\x58", b"\x59"]])
    with pytest.raises(st.Error, match="row 70001") as caught:
        st.decode_column("hierarchyid", column)
    assert (caught.value.row, caught.value.offset) == (70_001, 0)
    with pytest.warns(st.ConversionWarning, match="row 70001"):
        levels = st.decode_column("hierarchyid", column, "level", null_on_error=True)
    assert levels.to_pylist()[-2:] == [1, None]


def test_empty_and_wrong_columns():
    assert pa.array(st.decode_column("xml", pa.chunked_array([], pa.binary()))).type == pa.string()
    with pytest.raises(st.Error, match="binary or string"):
        st.decode_column("xml", pa.array([1]))


def test_a_geodataframe_gets_shapes_and_their_crs():
    frame = pandas.DataFrame({"place": [POINT, None]})
    shapes = geopandas.GeoSeries.from_arrow(st.decode_column("geography", frame["place"], "wkb"))
    places = geopandas.GeoDataFrame(frame, geometry=shapes.values)
    assert list(places.geometry) == [shapely.Point(-122.25, 47.5), None]
    assert places.crs.to_epsg() == 4326
    assert st.encode_column("geography", places.geometry.to_arrow()).to_pylist() == [POINT, None]
    feature = {"geometry": st.Geography(POINT), "properties": {}}
    assert geopandas.GeoDataFrame.from_features([feature]).geometry[0] == shapes[0]


def test_coordinates_are_numbers():
    assert st.decode_column("geography", [POINT, None], "x").to_pylist() == [-122.25, None]
    assert (st.decode("geography", POINT, "y"), st.decode("geography", POINT, "srid")) == (
        47.5,
        4326,
    )


def test_spellings_are_settled_for_the_whole_column():
    chunks = pa.chunked_array([[""], ["0x58"]])
    assert st.decode_column("hierarchyid", chunks).to_pylist() == [None, "/1/"]
    for spelled in ("b'[@'", "\\x5b40", "5B-40", "[91, 64]"):
        assert st.decode("hierarchyid", spelled) == "/1/2/"
        assert st.decode_column("hierarchyid", [spelled]).to_pylist() == ["/1/2/"]


def test_encoding_takes_the_srid_from_geoarrow():
    shapes = geopandas.GeoSeries([shapely.Point(1, 2)], crs=25832)
    for encoding in ("WKB", "geoarrow"):
        encoded = st.encode_column("geometry", shapes.to_arrow(encoding)).to_pylist()
        assert encoded == [bytes.fromhex("E8640000010C000000000000F03F0000000000000040")]
    with pytest.raises(st.Error, match="25832"):
        st.encode_column("geometry", shapes.to_arrow(), 3857)
