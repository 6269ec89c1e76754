"""Checks the command against other readers and writers. Usage: check_tables.py COMMAND"""

import datetime
import decimal
import json
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import duckdb
import geopandas
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
import sqlglot
from sqlglot import exp

POINT = bytes.fromhex("E6100000010C0000000000C047400000000000905EC0")
PROJECTED = "E8640000010C000000000000F03F0000000000000040"


def convert(*args, status=0):
    ran = subprocess.run(
        [sys.argv[1], "convert", *map(str, args)], capture_output=True, timeout=120
    )
    assert ran.returncode == status, ran.stderr
    return ran.stdout.decode(), ran.stderr.decode()


def rows(*args):
    return [json.loads(line) for line in convert(*args, "--to", "jsonl")[0].splitlines()]


def extremes_pass_through(source, target):
    first, last = datetime.datetime.min, datetime.datetime.max
    columns = {
        "i8": pa.array([-128, 127], pa.int8()),
        "i64": [-(2**63), 2**63 - 1],
        "u32": pa.array([0, 2**32 - 1], pa.uint32()),
        "u64": pa.array([0, 2**64 - 1], pa.uint64()),
        "f32": pa.array([float("-inf"), 2.0**-149], pa.float32()),
        "f64": [5e-324, sys.float_info.max],
        "d38": [decimal.Decimal("9" * 38), decimal.Decimal("-" + "9" * 38)],
        "d76": [decimal.Decimal("9" * 76), None],
        "day": [first.date(), last.date()],
        "time": [first.time(), last.time()],
        "us": [first, last],
        "ns": pa.array([-(2**63) + 1, 2**63 - 1], pa.timestamp("ns")),
        "key": pa.array([uuid.UUID(int=0).bytes, b"\xff" * 16], pa.uuid()),
        "doc": pa.array(["{}", "[1]"], pa.json_()),
    }
    pq.write_table(pa.table(columns), source, store_schema=False)
    convert(source, "-o", target)
    assert pq.read_table(target).equals(pq.read_table(source))
    types = [
        [str(it.logical_type) for it in pq.ParquetFile(path).schema][-2:]
        for path in (source, target)
    ]
    assert types == [["UUID", "JSON"]] * 2
    assert [rows(source)[1][name] for name in ("u64", "d38", "us", "ns")] == [
        2**64 - 1,
        1 - 10**38,
        "9999-12-31T23:59:59.999999",
        "2262-04-11T23:47:16.854775807",
    ]

    old = pa.table({"at": [first, last], "inner": [[last], []]})
    pq.write_table(old, source, use_deprecated_int96_timestamps=True, store_schema=False)
    convert(source, "-o", target)
    assert pq.read_table(target).to_pylist() == old.to_pylist()

    # The last tick of a datetime2(7), as a server's own export has it.
    pq.write_table(
        pa.table({"at": [last]}),
        source,
        use_deprecated_int96_timestamps=True,
        compression="none",
        store_schema=False,
        write_statistics=False,
    )
    micro, tick = ((86_400 * 10**9 - it).to_bytes(8, "little") for it in (1000, 100))
    source.write_bytes(source.read_bytes().replace(micro, tick))
    assert rows(source) == [{"at": "9999-12-31T23:59:59.999999900"}]
    assert "--times-as-text" in convert(source, "-o", target)[1]

    duckdb.execute(
        f"COPY (SELECT INTERVAL '14 months 3 days 4 seconds' AS i) TO '{source}' (FORMAT parquet)"
    )
    assert rows(source) == [{"i": "P14M3DT4S"}]


def a_crs_goes_both_ways(source, target):
    frame = geopandas.GeoDataFrame({"node": [b"\x58"]}, geometry=[shapely.Point(1, 2)], crs=25832)
    for encoding in ("WKB", "geoarrow"):
        frame.to_parquet(source, geometry_encoding=encoding)
        assert rows(source, "--encode", "-c", "geometry=geometry")[0]["geometry"] == PROJECTED
        assert "25832" in convert(source, "--encode", "-c", "2=geometry", "--srid", 1, status=2)[1]
        convert(source, "-c", "node=hierarchyid", "-o", target)
        assert geopandas.read_parquet(target).geometry.geom_equals(frame.geometry).all()
        assert geopandas.read_parquet(target).crs.to_epsg() == 25832
    frame.set_crs("+proj=laea +lat_0=1", allow_override=True).to_parquet(source)
    assert "no EPSG code" in convert(source, "--encode", "-c", "2=geometry", status=1)[1]

    source.write_text(f"Id,Plot\n1,{PROJECTED}\n")
    convert(source, "-c", "Plot=geometry", "-o", target)
    assert duckdb.execute(f"SELECT Plot::VARCHAR FROM '{target}'").fetchall() == [("POINT (1 2)",)]
    entry = json.loads(pq.read_metadata(target).metadata[b"geo"])["columns"]["Plot"]
    assert (entry["bbox"], entry["geometry_types"]) == ([1, 2, 1, 2], ["Point"])
    assert rows(target, "--encode", "-c", "Plot=geometry") == [{"Id": "1", "Plot": PROJECTED}]

    duckdb.execute(
        f"COPY (FROM '{target}') TO '{source}' (FORMAT parquet, GEOPARQUET_VERSION 'NONE')"
    )
    convert(source, "-o", target)
    for path in (source, target):
        assert str(pq.ParquetFile(path).schema[1].logical_type).startswith("Geometry")
        assert rows(path, "--encode", "-c", "Plot=geometry")[0]["Plot"] == PROJECTED

    source.write_text(f"Id,Plot\n1,9F860100{PROJECTED[8:]}\n")
    assert "EPSG has no system 99999" in convert(source, "-c", "Plot=geometry", "-o", target)[1]


def folders_structs_and_inferred_types(source, target):
    table = pa.table({"year": ["1", "2"], "after": [{"Place": POINT}, None]})
    pq.write_to_dataset(table, source, partition_cols=["year"])
    (source / "_SUCCESS").touch()
    expected = [
        {"after": {"Place": "POINT (-122.25 47.5)"}, "year": "1"},
        {"after": None, "year": "2"},
    ]
    assert rows(source, "-c", "after.Place=geography") == expected
    convert(source, "-c", "after.Place=geography", "-o", target)
    assert pq.read_table(target).to_pylist() == expected

    text = target.with_suffix(".csv")
    text.write_text("n,zip,price,at\n1,007,1.50,9999-12-31 23:59:59.997\n")
    convert(text, "--infer-types", "-o", target)
    last = datetime.datetime(9999, 12, 31, 23, 59, 59, 997000)
    assert pq.read_table(target).to_pylist() == [
        {"n": 1, "zip": "007", "price": decimal.Decimal("1.50"), "at": last}
    ]


def workbooks_and_zstd(source, _):
    book = openpyxl.Workbook()
    book.active.append(["Other"])
    sheet = book.create_sheet("Staff")
    for row in (
        ["Node", "Since", "Name"],
        ["0x5B40", datetime.datetime(2020, 2, 29, 1, 2, 3), 'a,"b"'],
        [58],
    ):
        sheet.append(row)
    book.save(source)
    assert "--table" in convert(source, status=2)[1]
    out, error = convert(source, "--table", "staff", "-c", "Node=hierarchyid", status=1)
    assert out == 'Node,Since,Name\n/1/2/,2020-02-29T01:02:03,"a,""b"""\n'
    assert "line 3, column 1 (Node): Excel has turned this into a number" in error
    source.write_bytes(pa.compress(b"Id,Node\n1,0x58\n", "zstd", asbytes=True))
    assert rows(source, "-c", "Node=hierarchyid") == [{"Id": "1", "Node": "/1/"}]


def text_of(node):
    if isinstance(node, exp.Add):
        return text_of(node.left) + text_of(node.right)
    if isinstance(node, exp.National):
        return node.name
    return chr(int(node.find(exp.Literal).name))


def another_parser_reads_our_script(source, _):
    texts = ["'); DROP TABLE t; --", "a\r\nGO\r\nb", "$(name)", "a\\\nb", "/* é", ""]
    source.write_text(json.dumps([{"a b": it, "Place": "POINT (-122.25 47.5)"} for it in texts]))
    script, _ = convert(source, "-c", "Place=geography", "--table", "dbo.T", "--to", "sql")
    # Like sqlcmd, this cuts the script at each line of GO, so one inside a text would add a batch.
    settings, batch = script.split("\nGO\n")[:2]
    assert script.splitlines().count("GO") == 1 and "INSERT" not in settings
    inserts = sqlglot.parse(batch, read="tsql")
    values = [it.find(exp.Tuple).expressions for it in inserts if isinstance(it, exp.Insert)]
    assert len(inserts) == len(texts) and [text_of(it[0]) for it in values] == texts
    assert all(bytes.fromhex(it[1].this.name) == POINT for it in values)


if __name__ == "__main__":
    for check in (
        extremes_pass_through,
        a_crs_goes_both_ways,
        folders_structs_and_inferred_types,
        workbooks_and_zstd,
        another_parser_reads_our_script,
    ):
        with tempfile.TemporaryDirectory() as scratch:
            check(Path(scratch, "in"), Path(scratch, "out.parquet"))
