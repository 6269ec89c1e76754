"""Whole files, and the keywords that they share with single values."""

import os
import subprocess
import sys

import pyarrow as pa
import pytest
import sqltypes_mssql as st

FORK = """
import os, sys, pyarrow as pa, sqltypes_mssql as st
unread = st.read_table(sys.argv[1])
reader = pa.RecordBatchReader.from_stream(st.read_table(sys.argv[1]))
rows = reader.read_next_batch().num_rows
if os.fork() == 0:
    try:
        reader.read_all()
    except pa.ArrowInvalid as error:
        print("fork" in str(error), pa.table(unread).num_rows, flush=True)
    os._exit(0)
os.wait()
print(rows + reader.read_all().num_rows, pa.table(unread).num_rows)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
def test_a_fork_takes_no_rows_from_the_parent(tmp_path):
    path = tmp_path / "rows.csv"
    path.write_text("Id,Name\n" + "1234567,Ash\n" * 500_000)
    printed = subprocess.check_output([sys.executable, "-c", FORK, path], text=True)
    assert printed.split() == ["True", "500000", "500000", "500000"]


def test_hints_are_keywords_and_a_name_stays_a_name(tmp_path):
    path = tmp_path / "the option x.csv"
    path.write_text("a,b\n1,\n,\n")
    with pytest.warns(st.ConversionWarning, match='the option x.csv: .* the keyword null=""'):
        assert pa.table(st.read_table(path)).num_rows == 1
    assert pa.table(st.read_table(path, null=""))["b"].to_pylist() == [None, None]
    with pytest.raises(TypeError, match="header"):
        st.read_table(path, header="yes")


def test_a_keyword_that_does_not_apply_is_told():
    with pytest.warns(st.ConversionWarning, match="pretty does not apply to hierarchyid"):
        assert st.decode("hierarchyid", b"\x58", pretty=True) == "/1/"
    with pytest.warns(st.ConversionWarning, match="srid does not apply to xml"):
        st.encode_column("xml", ["<a/>"], 4326)


def test_text_xml_passes_with_a_warning():
    text = "<a/>".encode("utf-16")
    with pytest.warns(st.ConversionWarning, match="text"):
        assert list(st.decode_column("xml", [text])) == ["<a/>"]
    with pytest.warns(st.ConversionWarning, match="text"):
        assert st.decode("xml", text, text_xml=True) == "<a/>"
