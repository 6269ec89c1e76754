"""The names of types and formats, for type checkers."""

from typing import Literal, Union

SqlType = Literal["geometry", "geography", "hierarchyid", "xml"]
TextFormat = Literal[
    "wkt", "ewkt", "geojson", "gml", "svg", "mssql-wkt", "validity",
    "path", "parent", "ltree", "xml",
]  # fmt: skip
BinaryFormat = Literal["wkb", "ewkb", "mssql-wkb"]
IntegerFormat = Literal["level", "srid"]
FloatFormat = Literal["x", "y"]
Format = Union[TextFormat, BinaryFormat, IntegerFormat, FloatFormat]
Validity = Literal["check", "valid", "invalid"]
