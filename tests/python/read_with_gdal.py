"""Validates a GeoPackage, and prints its layers as JSON. It needs the system's Python, for GDAL."""

import json
import sqlite3
import sys

from osgeo import gdal, ogr
from osgeo_utils.samples import validate_gpkg

gdal.UseExceptions()


def cell(feature, index):
    if feature.IsFieldNull(index):
        return None
    kind = feature.GetFieldDefnRef(index).GetType()
    if kind == ogr.OFTBinary:
        return "0x" + feature.GetFieldAsString(index)
    return feature.GetField(index)


def row(feature):
    cells = {
        feature.GetFieldDefnRef(index).GetName(): cell(feature, index)
        for index in range(feature.GetFieldCount())
    }
    if feature.GetGeomFieldCount():
        shape = feature.GetGeometryRef()
        wkb = shape and shape.ExportToIsoWkb(ogr.wkbNDR).hex().upper()
        cells[feature.GetGeomFieldDefnRef(0).GetName()] = wkb
    return cells


def check_index(layer, database):
    """The index must be sound, and must find a shape by the box that GDAL gives it."""
    tree = f"rtree_{layer.GetName()}_{layer.GetGeometryColumn()}"
    assert database.execute("SELECT rtreecheck(?)", [tree]).fetchone() == ("ok",)
    quoted = tree.replace('"', '""')
    search = f'SELECT id FROM "{quoted}" WHERE minx <= ? AND maxx >= ? AND miny <= ? AND maxy >= ?'
    for feature in layer:
        shape = feature.GetGeometryRef()
        if shape is not None and not shape.IsEmpty() and not shape.HasCurveGeometry():
            assert (feature.GetFID(),) in database.execute(search, shape.GetEnvelope())


def describe(layer, database):
    system = layer.GetSpatialRef()
    if layer.GetGeometryColumn():
        check_index(layer, database)
    return {
        "shape_type": ogr.GeometryTypeToName(layer.GetGeomType()),
        "system": system and system.GetName(),
        "types": {field.GetName(): ogr.GetFieldTypeName(field.GetType()) for field in layer.schema},
        "rows": [row(feature) for feature in layer],
    }


path = sys.argv[1]
if "--unvalidated" not in sys.argv:
    validate_gpkg.check(path)
with sqlite3.connect(path) as connection:
    assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    dataset = ogr.Open(path)
    json.dump({layer.GetName(): describe(layer, connection) for layer in dataset}, sys.stdout)
