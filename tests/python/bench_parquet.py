"""DuckDB's side of convert-parquet: bench_parquet.py copy|compare TSV PARQUET."""

import sys
import time

import duckdb

task, table, parquet = sys.argv[1:]
connection = duckdb.connect(config={"threads": 1})
connection.execute("SET enable_progress_bar = false; SET enable_geoparquet_conversion = false")


def copy(as_text):
    options = f"delim='\t', header=false, all_varchar={as_text}"
    start = time.perf_counter()
    connection.execute(
        f"COPY (FROM read_csv($table, {options})) TO $parquet (FORMAT parquet, CODEC snappy)",
        {"table": table, "parquet": parquet},
    )
    return time.perf_counter() - start


if task == "copy":
    print(min(copy(as_text) for as_text in [True, False]))
else:
    # A point's WKB is its two stored numbers, exchanged.
    same = """
        SELECT count(*) FROM read_csv($table, delim='\t', header=false, all_varchar=true) given
        POSITIONAL JOIN read_parquet($parquet) made
        WHERE hex(made.column7) = '0101000000' || given.column6[29:] || given.column6[13:28]
        AND (made.column1, made.column2, made.column9)
            = (given.column0, given.column1, given.column8)
    """
    print(connection.execute(same, {"table": table, "parquet": parquet}).fetchone()[0])
