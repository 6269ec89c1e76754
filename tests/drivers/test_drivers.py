"""Real drivers against the stand-in: what they give, and what goes over the wire."""

import os
import subprocess
from pathlib import Path

import pytest
import sqltypes_mssql as st
from conftest import DRIVERS, POINT, connect, recipe
from stand_in import Result


@pytest.fixture(params=DRIVERS)
def driver(request):
    return request.param


@pytest.fixture
def connection(driver, server):
    connection = connect(driver, server.port)
    yield connection
    connection.close()


def marked(sql, driver):
    return sql.replace("?", "%s") if driver in ("pymssql", "pytds") else sql


def test_the_recipe(server, driver, connection):
    names = {"connection": connection}
    exec(marked(recipe("Drivers"), driver), names)
    assert names["rows"] == [("POINT (-122.25 47.5)", "/1/"), (None, "/")]
    assert server.sent_bytes("INSERT") == [POINT, b"\x58"]


def test_select_star_gives_bytes(connection):
    cursor = st.register(connection).cursor()
    cursor.execute("SELECT * FROM Sites")
    rows = [tuple(row) for row in cursor.fetchall()]
    assert rows == [(POINT, b"\x58"), (None, b"")] and type(rows[0][0]) is bytes


LINE = st.Geometry("LINESTRING (" + ", ".join(f"{it} 0" for it in range(1500)) + ")")


@pytest.mark.parametrize("value", [st.HierarchyId(), st.HierarchyId("/1/2/"), b"X", LINE, None])
def test_a_parameter_goes_as_binary(server, driver, connection, value):
    sql = marked("INSERT T VALUES (CAST(? AS hierarchyid))", driver)
    connection.cursor().execute(sql, (st.parameter(value, connection),))
    assert server.sent_bytes("INSERT") == [None if value is None else bytes(value)]


def test_what_is_no_connection_or_no_value(connection):
    with pytest.raises(TypeError, match="expected a connection"):
        st.parameter(b"X", object())
    for wrong in ("/1/", 5):
        with pytest.raises(TypeError, match="expected Geometry"):
            st.parameter(wrong, connection)


@pytest.mark.parametrize(
    ("example", "encrypt"),
    [("tiberius_query", "DANGER_PLAINTEXT"), ("mssql_client_query", "no_tls")],
)
def test_rust_drivers(server, example, encrypt):
    columns = {"place": "geography", "node": "hierarchyid"}
    server.answers["GetAncestor"] = Result(columns, [(POINT, b""), (None, None)])
    program = Path(os.environ["EXAMPLES"], example)
    address = f"Server=127.0.0.1,{server.port};User Id=me;Password=none;Encrypt={encrypt}"
    ran = subprocess.run([program, address], capture_output=True, text=True, timeout=60)
    assert ran.stdout == 'Some("POINT (-122.25 47.5)") Some("/")\nNone None\n', ran.stderr
    assert server.sent_bytes("GetAncestor") == [POINT, b"\x5b\x40"]
