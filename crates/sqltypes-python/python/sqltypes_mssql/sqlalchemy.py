"""Column types for SQLAlchemy 2. After this import, reflection and `SELECT *` know all three."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar

from sqlalchemy import Boolean, SmallInteger, Unicode, cast, event, literal
from sqlalchemy.dialects.mssql.base import ischema_names
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.pool import Pool
from sqlalchemy.sql.expression import ClauseElement, FunctionElement
from sqlalchemy.types import UserDefinedType

from . import _native, _spatial
from ._drivers import UDT, as_binary, register
from ._inputs import BYTES, as_stored, is_missing

__all__ = ["Geography", "Geometry", "HierarchyId"]


class _Type(UserDefinedType):  # type: ignore[misc]
    _name: ClassVar[str]
    _class: ClassVar[type]

    def get_col_spec(self, **_: Any) -> str:
        return self._name

    @property
    def python_type(self) -> type:
        return self._class

    def _made(self, value: object) -> object:
        return self._class(value)

    def _bytes(self, value: object) -> bytes:
        stored = as_stored(self._name, value)
        made: Any = self._class(stored) if isinstance(stored, BYTES) else self._made(stored)
        return bytes(made)

    def bind_expression(self, value: Any) -> Any:
        return cast(value, self)

    def bind_processor(self, dialect: Any) -> Callable[[object], object]:
        return lambda it: None if is_missing(it) else as_binary(self._bytes(it), dialect.driver)

    def literal_processor(self, dialect: Any) -> Callable[[object], str]:
        return lambda it: "NULL" if is_missing(it) else "0x" + self._bytes(it).hex().upper()

    def result_processor(self, dialect: Any, coltype: object) -> Callable[[object], object]:
        return lambda data: None if data is None else self._class(data)


class _Shape(_Type):
    def __init__(self, srid: int | None = None) -> None:
        """`srid` is for values that come as text, GeoJSON or shapely's shapes."""
        self.srid = srid

    def _made(self, value: object) -> object:
        return self._class(value, self.srid)


class Geometry(_Shape):
    """A `geometry` column, whose values are `sqltypes_mssql.Geometry`."""

    cache_ok = True
    _name, _class = "geometry", _spatial.Geometry


class Geography(_Shape):
    """A `geography` column, whose values are `sqltypes_mssql.Geography`."""

    cache_ok = True
    _name, _class = "geography", _spatial.Geography


class _Method(FunctionElement):  # type: ignore[misc]
    """`target.Name(arguments)`. Each has a class, which is what statements are cached by."""

    inherit_cache = True


@compiles(_Method)  # type: ignore[untyped-decorator]
def _compile_method(element: _Method, compiler: Any, **options: Any) -> str:
    target, *arguments = (compiler.process(it, **options) for it in element.clauses)
    # The server would take `schema.table.column.Name()` for a call on another server.
    return f"({target}).{type(element).__name__}({', '.join(arguments)})"


class HierarchyId(_Type):
    """A `hierarchyid` column of `sqltypes_mssql.HierarchyId` values, with T-SQL's methods."""

    cache_ok = True
    _name, _class = "hierarchyid", _native.HierarchyId

    class comparator_factory(UserDefinedType.Comparator):  # type: ignore[misc]
        def _call(self, name: str, *nodes: object) -> Any:
            arguments = (it if _is_sql(it) else literal(it, HierarchyId()) for it in nodes)
            return _METHODS[name](self.expr, *arguments)

        def GetAncestor(self, n: object) -> Any:
            return self._call("GetAncestor", n if _is_sql(n) else literal(n))

        def GetDescendant(self, left: object = None, right: object = None) -> Any:
            return self._call("GetDescendant", left, right)

        def GetLevel(self) -> Any:
            return self._call("GetLevel")

        def GetReparentedValue(self, old_root: object, new_root: object) -> Any:
            return self._call("GetReparentedValue", old_root, new_root)

        def IsDescendantOf(self, parent: object) -> Any:
            return self._call("IsDescendantOf", parent)

        def ToString(self) -> Any:
            return self._call("ToString")


def _is_sql(value: object) -> bool:
    return isinstance(value, ClauseElement) or hasattr(value, "__clause_element__")


_METHODS = {
    name: type(name, (_Method,), {"type": result, "name": name, "inherit_cache": True})
    for name, result in {
        "GetAncestor": HierarchyId(),
        "GetDescendant": HierarchyId(),
        "GetLevel": SmallInteger(),
        "GetReparentedValue": HierarchyId(),
        "IsDescendantOf": Boolean(),
        "ToString": Unicode(4000),
    }.items()
}


def _read_as_bytes(connection: Any, *_: object) -> None:
    """A converter that the user has added stays."""
    is_pyodbc = type(connection).__module__ == "pyodbc"
    if is_pyodbc and connection.get_output_converter(UDT) is None:
        register(connection)


event.listen(Pool, "checkout", _read_as_bytes)
# GeoAlchemy2 keeps the names that it has taken, and takes them if it is imported later.
for _column_type in (Geometry, Geography, HierarchyId):
    ischema_names.setdefault(_column_type._name, _column_type)
