"""Has geopandas open the command's GeoParquet. Usage: check_geoparquet.py COMMAND"""

import datetime
import decimal
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import geopandas
import jsonschema
import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import shapely

POINT = bytes.fromhex("E6100000010C0000000000C047400000000000905EC0")
PROJECTED = bytes.fromhex("110F0000010C000000000000F03F0000000000000040")


def check_schema(geo: dict) -> None:
    """Applies the rules of GeoParquet 1.1's JSON schema, and PROJJSON's own schema."""
    projjson = json.loads(Path(pyproj.datadir.get_data_dir(), "projjson.schema.json").read_text())
    types = "^(GeometryCollection|(Multi)?(Point|LineString|Polygon))( Z)?$"
    rules = {
        "encoding": {"const": "WKB"},
        "geometry_types": {"type": "array", "uniqueItems": True, "items": {"pattern": types}},
        "edges": {"enum": ["planar", "spherical"]},
        "orientation": {"const": "counterclockwise"},
        "bbox": {"type": "array", "minItems": 4, "maxItems": 4, "items": {"type": "number"}},
    }
    assert geo["version"] == "1.1.0" and geo["primary_column"] in geo["columns"]
    for column in geo["columns"].values():
        jsonschema.validate(
            column, {"required": ["encoding", "geometry_types"], "properties": rules}
        )
        jsonschema.validate(column["crs"], projjson)


def main(command: str, folder: Path) -> None:
    table = pa.table(
        {
            "when": [datetime.datetime(2020, 2, 29, tzinfo=datetime.timezone.utc), None],
            "price": [decimal.Decimal("1.10"), None],
            "tags": [["a"], []],
            "place": [POINT, None],
            "plot": [PROJECTED, PROJECTED],
        }
    )
    source, target = folder / "in.parquet", folder / "out.parquet"
    pq.write_table(table, source, compression="zstd")
    convert = [command, "convert", str(source), "--column", "place=geography"]
    subprocess.run([*convert, "-o", str(target)], check=True)

    frame = geopandas.read_parquet(target)
    assert list(frame.geometry) == [shapely.Point(-122.25, 47.5), None]
    assert (frame.crs.to_epsg(), frame["plot"].crs.to_epsg()) == (4326, 3857)
    geo = json.loads(pq.read_metadata(target).metadata[b"geo"])
    check_schema(geo)
    columns = geo["columns"]
    assert (columns["place"]["edges"], columns["plot"]["edges"]) == ("spherical", "planar")
    kept = ["when", "price", "tags"]
    assert pq.read_table(target).select(kept).equals(pq.read_table(source).select(kept))

    lines = subprocess.check_output([*convert, "--to", "jsonl"], text=True).splitlines()
    assert lines[0] == (
        '{"when":"2020-02-29T00:00:00Z","price":1.10,"tags":["a"],'
        '"place":"POINT (-122.25 47.5)","plot":"POINT (1 2)"}'
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
