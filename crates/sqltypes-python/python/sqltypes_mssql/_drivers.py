"""What each database driver needs, to give and take the server's bytes unchanged."""

from __future__ import annotations

from typing import Any, SupportsBytes, TypeVar

from ._inputs import BYTES, is_missing

Connection = TypeVar("Connection")

DRIVERS = ("pyodbc", "mssql_python", "pymssql", "pytds")
# ODBC's one code for geometry, geography and hierarchyid.
UDT = -151


def _driver(connection: Any) -> tuple[str, Any]:
    """The driver's name and its own connection, from inside any of SQLAlchemy's wrappers."""
    for kind in type(connection).__mro__:
        if (name := kind.__module__.split(".")[0]) in DRIVERS:
            return name, connection
    for wrapped in ("driver_connection", "connection"):
        if (inner := getattr(connection, wrapped, None)) not in (None, connection):
            return _driver(inner)
    found = type(connection).__name__
    raise TypeError(f"expected a connection of {', '.join(DRIVERS)}; found {found}")


def as_binary(data: bytes, driver: str) -> object:
    # Given plain bytes, pymssql sends text if they look like it, and python-tds always does.
    if driver == "pymssql":
        return bytearray(data)
    if driver == "pytds":
        import pytds

        return pytds.Binary(data)
    return data


def parameter(
    value: SupportsBytes | bytes | bytearray | memoryview | None, connection: object
) -> Any:
    """The value, or the server's bytes, as what this connection's driver sends as `varbinary`."""
    driver, _ = _driver(connection)
    if value is None or is_missing(value):
        return None
    if not isinstance(value, (*BYTES, SupportsBytes)):
        found = type(value).__name__
        raise TypeError(f"expected Geometry, Geography, HierarchyId or bytes, found {found}")
    return as_binary(bytes(value), driver)


def register(connection: Connection) -> Connection:
    """Makes the connection give the three types as bytes, and returns it."""
    driver, own = _driver(connection)
    # The others do so already. Microsoft's ODBC driver refuses a column that has no converter.
    if driver == "pyodbc":
        own.add_output_converter(UDT, lambda data: data)
    return connection
