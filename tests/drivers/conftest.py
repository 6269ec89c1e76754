import faulthandler
import platform
from pathlib import Path

import mssql_python
import pymssql
import pyodbc
import pytds
import pytest
from stand_in import Result, StandIn

POINT = bytes.fromhex("E6100000010C0000000000C047400000000000905EC0")
DRIVERS = ["pymssql", "pytds", "mssql-python", "freetds", "msodbc"]

pyodbc.pooling = False


@pytest.fixture
def server():
    """A stand-in with a table Sites. A driver that hangs ends the run."""
    faulthandler.dump_traceback_later(120, exit=True)
    with StandIn() as server:
        columns = {"Place": "geography", "Node": "hierarchyid"}
        server.answers[r"FROM \[?Sites"] = Result(columns, [(POINT, b"\x58"), (None, b"")])
        yield server
        server.shutdown()
    faulthandler.cancel_dump_traceback_later()


def microsofts_driver():
    """It comes with mssql-python."""
    packages = Path(mssql_python.__file__).parents[1]
    found = packages.glob(f"mssql_python*/**/debian*/{platform.machine()}/lib/libmsodbcsql-18*")
    return next(found)


def connect(driver, port):
    odbc = f"Server=127.0.0.1,{port};UID=me;PWD=none;Encrypt=no"
    if driver == "pymssql":
        return pymssql.connect("127.0.0.1", "me", "none", port=str(port))
    if driver == "pytds":
        return pytds.connect("127.0.0.1", user="me", password="none", port=port)
    if driver == "mssql-python":
        return mssql_python.connect(odbc)
    if driver == "freetds":
        return pyodbc.connect(
            f"Driver=FreeTDS;Server=127.0.0.1;Port={port};UID=me;PWD=none;TDS_Version=7.4"
        )
    return pyodbc.connect(f"Driver={microsofts_driver()};{odbc}")


def recipe(heading):
    """The first Python block under a heading of the manual."""
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    return page.split(f"# {heading}\n")[1].split("```python\n")[1].split("```")[0]
