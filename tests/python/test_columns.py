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
