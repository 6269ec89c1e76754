"""SQL Server's geometry, geography, hierarchyid and Binary XML bytes, without a server."""

from ._convert import decode, decode_column, encode, encode_column
from ._errors import ConversionWarning, Error
from ._native import Column, HierarchyId
from ._spatial import Geography, Geometry

__all__ = [
    "Column",
    "ConversionWarning",
    "Error",
    "Geography",
    "Geometry",
    "HierarchyId",
    "decode",
    "decode_column",
    "encode",
    "encode_column",
]
