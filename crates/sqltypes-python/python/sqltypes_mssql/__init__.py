"""SQL Server's geometry, geography, hierarchyid and Binary XML bytes, without a server."""

from ._convert import decode, decode_column, encode, encode_column
from ._drivers import parameter, register
from ._errors import ConversionWarning, Error
from ._native import VERSION as __version__
from ._native import Column, HierarchyId
from ._spatial import Geography, Geometry
from ._tables import TableStream, convert, read_table, tables

__all__ = [
    "Column",
    "ConversionWarning",
    "Error",
    "Geography",
    "Geometry",
    "HierarchyId",
    "TableStream",
    "__version__",
    "convert",
    "decode",
    "decode_column",
    "encode",
    "encode_column",
    "parameter",
    "read_table",
    "register",
    "tables",
]
