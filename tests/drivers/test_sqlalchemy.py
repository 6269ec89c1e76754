"""The column types, through real drivers to the stand-in."""

import subprocess
import sys

import pytest
import sqlalchemy as sa
import sqltypes_mssql as st
from conftest import POINT, connect, recipe
from sqlalchemy.dialects import mssql
from sqltypes_mssql.sqlalchemy import Geography, Geometry, HierarchyId
from stand_in import Result

# What SQLAlchemy asks when it connects.
GREETINGS = {
    "@@version": "Microsoft SQL Server 2022 - 16.0.1000.6",
    "SERVERPROPERTY": "16.0.1000.6",
    r"SELECT schema_name\(\)": "dbo",
    "sys.system_views": "dm_exec_sessions",
    "transaction_isolation_level": "READ COMMITTED",
    "test max support|fn_listextendedproperty": "1",
}


@pytest.fixture(params=["pymssql", "freetds", "msodbc"])
def engine(request, server):
    for pattern, answer in GREETINGS.items():
        server.answers[pattern] = Result({"answer": "nvarchar"}, [(answer,)])
    dialect = "pymssql" if request.param == "pymssql" else "pyodbc"
    engine = sa.create_engine(
        f"mssql+{dialect}://", creator=lambda: connect(request.param, server.port)
    )
    yield engine
    engine.dispose()


def test_the_recipe(server, engine):
    names = {"engine": engine}
    exec(recipe("SQLAlchemy"), names)
    assert names["rows"] == [(st.Geography(POINT), st.HierarchyId("/1/")), (None, st.HierarchyId())]
    assert server.sent_bytes("INSERT") == [POINT, b"\x58"]
    assert server.sent_bytes("IsDescendantOf") == [b""]


def test_select_star_and_parameters_need_nothing_more(engine):
    with engine.connect() as connection:
        assert connection.execute(sa.text("SELECT * FROM Sites")).all()[0] == (POINT, b"\x58")
        assert st.parameter(st.HierarchyId("/1/"), connection) == b"\x58"


def test_reflection(server, engine):
    names = """table_name owner column_name type_name base_type is_nullable max_length precision
        scale default_value collation_name computed_definition is_persisted is_identity seed_value
        increment_value comment column_id""".split()
    types = {"geometry": Geometry, "geography": Geography, "hierarchyid": HierarchyId}
    rows = [("Sites", "dbo", name, name, *[None] * (len(names) - 4)) for name in types]
    server.answers["column_name"] = Result(dict.fromkeys(names, "nvarchar"), rows)
    server.answers["FROM sys.objects"] = Result({"name": "nvarchar"}, [("Sites",)])
    assert {it["name"]: type(it["type"]) for it in sa.inspect(engine).get_columns("Sites")} == types


def test_ddl_and_methods():
    def sql(statement):
        compiled = statement.compile(
            dialect=mssql.dialect(), compile_kwargs={"literal_binds": True}
        )
        return " ".join(str(compiled).split())

    table = sa.Table("t", sa.MetaData(), sa.Column("p", Geometry), sa.Column("n", HierarchyId))
    node = table.c.n
    assert (
        sql(sa.schema.CreateTable(table))
        == "CREATE TABLE t ( p geometry NULL, n hierarchyid NULL )"
    )
    assert sql(node.GetAncestor(1).GetLevel() > 2) == "((t.n).GetAncestor(1)).GetLevel() > 2"
    assert (
        sql(node.GetDescendant(node).ToString())
        == "((t.n).GetDescendant(t.n, CAST(NULL AS hierarchyid))).ToString()"
    )
    moved = "(t.n).GetReparentedValue(CAST(0x58 AS hierarchyid), CAST(0x AS hierarchyid))"
    assert sql(node.GetReparentedValue("/1/", st.HierarchyId())) == moved
    assert sql(sa.select(node).where(node.IsDescendantOf(node))).endswith(
        "(t.n).IsDescendantOf(t.n) = 1"
    )


@pytest.mark.parametrize("order", [1, -1])
def test_geoalchemy2_keeps_its_names(order):
    imports = ", ".join(["geoalchemy2", "sqltypes_mssql.sqlalchemy"][::order])
    code = f"import {imports}; from sqlalchemy.dialects.mssql.base import ischema_names as n; "
    code += "print(*(n[it].__module__.split('.')[0] for it in ('geography', 'hierarchyid')))"
    found = subprocess.check_output([sys.executable, "-c", code], text=True, timeout=60)
    assert found == "geoalchemy2 sqltypes_mssql\n"
