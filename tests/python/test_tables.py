"""Whole files, and the keywords that they share with single values."""

import os
import subprocess
import sys

import geopandas
import pyarrow as pa
import pytest
import sqltypes_mssql as st

FORK = """
import os, sys, pyarrow as pa, sqltypes_mssql as st
unread = st.read_table(sys.argv[1])
reader = pa.RecordBatchReader.from_stream(st.read_table(sys.argv[1]))
rows = reader.read_next_batch().num_rows
if os.fork() == 0:
    try:
        reader.read_all()
    except pa.ArrowInvalid as error:
        print("fork" in str(error), pa.table(unread).num_rows, flush=True)
    os._exit(0)
os.wait()
print(rows + reader.read_all().num_rows, pa.table(unread).num_rows)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
def test_a_fork_takes_no_rows_from_the_parent(tmp_path):
    path = tmp_path / "rows.csv"
    path.write_text("Id,Name\n" + "1234567,Ash\n" * 500_000)
    printed = subprocess.check_output([sys.executable, "-c", FORK, path], text=True)
    assert printed.split() == ["True", "500000", "500000", "500000"]


def test_hints_are_keywords_and_a_name_stays_a_name(tmp_path):
    path = tmp_path / "the option x.csv"
    path.write_text("a,b\n1,\n,\n")
    with pytest.warns(st.ConversionWarning, match='the option x.csv: .* the keyword null=""'):
        assert pa.table(st.read_table(path)).num_rows == 1
    assert pa.table(st.read_table(path, null=""))["b"].to_pylist() == [None, None]
    with pytest.raises(TypeError, match="header"):
        st.read_table(path, header="yes")


def test_a_keyword_that_does_not_apply_is_told():
    with pytest.warns(st.ConversionWarning, match="pretty does not apply to hierarchyid"):
        assert st.decode("hierarchyid", b"\x58", pretty=True) == "/1/"
    with pytest.warns(st.ConversionWarning, match="srid does not apply to xml"):
        st.encode_column("xml", ["<a/>"], 4326)


def test_text_xml_passes_with_a_warning():
    text = "<a/>".encode("utf-16")
    with pytest.warns(st.ConversionWarning, match="text"):
        assert list(st.decode_column("xml", [text])) == ["<a/>"]
    with pytest.warns(st.ConversionWarning, match="text"):
        assert st.decode("xml", text, text_xml=True) == "<a/>"


SHOP = """
CREATE TABLE dbo.Owners (Id int IDENTITY PRIMARY KEY, Name nvarchar(9) NOT NULL)
CREATE TABLE dbo.Sites (Id int, Name nvarchar(9), Place geography)
INSERT dbo.Owners (Name) VALUES ('Ash')
INSERT dbo.Sites VALUES (1, 'Mill', 0xE6100000010C000000000000F03F0000000000000040)
INSERT dbo.Sites VALUES (2, 'Pit', NULL)
"""


@pytest.fixture
def shop(tmp_path):
    path = tmp_path / "shop.sql"
    path.write_text(SHOP)
    return path


def test_tables_lists_columns_keys_and_counts(shop):
    owners, sites = st.tables(shop, count=True)
    assert (owners["name"], owners["rows"], sites["rows"]) == ("dbo.Owners", 1, 2)
    assert owners["keys"] == [{"kind": "primary", "name": None, "columns": ["Id"]}]
    assert [column["nullable"] for column in owners["columns"]] == [False, False]
    assert st.tables(shop)[0]["rows"] is None


def test_select_limit_and_schema(shop):
    stream = st.read_table(shop, table="Sites", select=["Place", "Id"], limit=1)
    assert stream.schema == pa.schema({"Place": pa.string(), "Id": pa.int32()})
    assert pa.table(stream).to_pylist() == [{"Place": "POINT (2 1)", "Id": 1}]


def test_columns_may_be_a_list(shop):
    def first_row(columns):
        return pa.table(st.read_table(shop, columns, "Sites")).to_pylist()[0]

    assert first_row(["Name", "Place=geography:x"]) == {"Name": "Mill", "Place": 2.0}
    assert first_row(["Place=geography:y"]) == {"Id": 1, "Name": "Mill", "Place": 1.0}


def test_one_keyword_makes_a_geodataframe(shop):
    frame = geopandas.GeoDataFrame.from_arrow(st.read_table(shop, table="Sites", shapes="wkb"))
    assert (frame.crs.to_epsg(), frame.geometry[0].wkt) == (4326, "POINT (2 1)")


def test_convert_writes_a_database_or_a_folder(shop, tmp_path):
    with pytest.warns(st.ConversionWarning, match="leaves out 1 key"):
        summary = st.convert(shop, tmp_path / "shop.gpkg")
    assert summary == {"rows": 3, "nulls": 1, "warnings": 0, "nulled": 0, "skipped": 0}
    sites = geopandas.read_file(tmp_path / "shop.gpkg", layer="dbo.Sites")
    assert (list(sites["Name"]), sites.geometry[0].wkt) == (["Mill", "Pit"], "POINT (2 1)")
    st.convert(shop, f"{tmp_path}/tables/", "tsv")
    assert (tmp_path / "tables/dbo.Owners.tsv").read_text() == "Id\tName\n1\tAsh\n"


def test_convert_takes_the_choices_for_postgres(shop, tmp_path):
    script = tmp_path / "load.sql"
    choices = {"lower_case": True, "citext": True, "rename_schema": {"dbo": "shop"}}
    st.convert(shop, script, "postgres", table=["Owners", "Sites"], data_only=True, **choices)
    copied = [line.split()[1] for line in script.read_text().splitlines() if line[:4] == "COPY"]
    assert copied == ['"shop"."owners"', '"shop"."sites"']


def test_convert_names_what_is_wrong_with_the_call(shop, tmp_path):
    with pytest.raises(st.Error, match="found `xyz`") as raised:
        st.convert(shop, tmp_path / "out.xyz")
    assert raised.value.kind == "InvalidArgument"
    with pytest.raises(TypeError, match="no keyword tabel"):
        st.convert(shop, tmp_path / "out.csv", tabel="Sites")


def test_the_other_files_of_a_backup_have_a_keyword_that_python_allows(tmp_path):
    backup, other = tmp_path / "a.bak", tmp_path / "b.txt"
    backup.write_bytes(b"TAPE" + bytes(100))
    other.write_text("no backup")
    for given in (other, str(other), [other]):
        with pytest.raises(st.Error, match="b.txt: expected another file of the backup"):
            st.read_table(backup, with_=given, backup_set=1)
    with pytest.warns(st.ConversionWarning, match="with_ has no effect"):
        st.tables(other, with_=backup)


def test_a_frame_becomes_a_script_for_the_server(tmp_path):
    script = tmp_path / "load.sql"
    points = geopandas.points_from_xy([0, -122.25], [0, 47.5])
    sites = geopandas.GeoDataFrame({"Name": ["Pit", "O'Hare"]}, geometry=points, crs=4326)
    summary = st.convert(sites[1:], script, into="dbo.Sites", columns={"geometry": "geography"})
    assert summary["rows"] == 1
    stored = "0xE6100000010C0000000000C047400000000000905EC0"
    assert f"([Name], [geometry]) VALUES (N'O''Hare', CAST({stored} AS geography))" in (
        script.read_text(encoding="utf-8-sig")
    )


def test_anything_arrow_can_be_converted(tmp_path):
    import polars

    output = tmp_path / "nodes.csv"
    table = pa.table({"Id": [7], "Node": [b"\x58"]})
    indexed = table.to_pandas().set_index("Id")
    for frame in (
        table,
        table.to_batches()[0],
        table.to_reader(),
        indexed,
        polars.DataFrame(table),
    ):
        st.convert(frame, output, columns={"Node": "hierarchyid"})
        assert output.read_text() == "Id,Node\n7,/1/\n"
    with pytest.raises(TypeError, match="found list"):
        st.convert([1], output)


def test_a_stream_goes_to_pandas_with_its_whole_numbers(tmp_path):
    path = tmp_path / "t.sql"
    path.write_text("CREATE TABLE T (n bigint) INSERT T VALUES (9007199254740993), (NULL)")
    assert st.read_table(path).to_pandas()["n"].dropna().tolist() == [9007199254740993]


def test_duckdb_takes_shapes_that_are_marked_flat(shop):
    import duckdb

    sites = st.read_table(shop, table="Sites", shapes="wkb", planar=True)
    assert b"spherical" not in sites.schema.serialize().to_pybytes()
    assert duckdb.sql("SELECT Place::VARCHAR FROM sites").fetchall()[0] == ("POINT (2 1)",)


def test_our_own_stream_can_be_converted_through_a_query(tmp_path):
    import duckdb

    source, output = tmp_path / "nodes.csv", tmp_path / "out.csv"
    source.write_text("Node\n0x68\n0x58\n")
    nodes = st.read_table(source, {"Node": "hierarchyid"})
    st.convert(nodes, output)
    assert output.read_text() == "Node\n/2/\n/1/\n"
    st.convert(duckdb.sql("SELECT * FROM nodes ORDER BY Node"), output)
    assert output.read_text() == "Node\n/1/\n/2/\n"
    with pytest.raises(st.Error, match="expected a binary or string column"):
        st.decode_column("hierarchyid", duckdb.sql("SELECT Node FROM nodes"))
