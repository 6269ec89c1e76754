"""Converts a million values on two executor processes. Usage: check_spark.py COMMAND"""

import os
import random
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import SparkSession
from sqltypes_mssql import spark as st

ROWS = 1_000_000
EXECUTORS = 2


def write_points(path: Path) -> None:
    rng = random.Random(1)
    points = [
        struct.pack("<iBBdd", 4326, 1, 0x0C, rng.uniform(-90, 90), rng.uniform(-180, 180))
        if row % 1000
        else None
        for row in range(ROWS)
    ]
    pq.write_table(pa.table({"id": range(ROWS), "place": points}), path, row_group_size=ROWS // 8)


def start() -> SparkSession:
    os.environ.update(
        PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost"
    )
    return (
        SparkSession.builder.master(f"local-cluster[{EXECUTORS},1,1024]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.scheduler.minRegisteredResourcesRatio", "1")
        .getOrCreate()
    )


def main(command: str, folder: Path) -> None:
    source, by_command, by_spark = (folder / f"{it}.parquet" for it in ("in", "command", "spark"))
    write_points(source)
    column = "place=geography:wkt"
    subprocess.run([command, "convert", source, "--column", column, "-o", by_command], check=True)

    spark = start()
    places = spark.read.parquet(str(source))
    texts = places.withColumn("place", st.decode("geography", "place"))
    # The first run starts the executors' Python workers.
    for _ in range(3):
        began = time.perf_counter()
        texts.write.mode("overwrite").parquet(str(by_spark))
        seconds = time.perf_counter() - began
    again = texts.select("id", st.encode("geography", "place").alias("place")).toArrow()
    executors = spark.sparkContext._jsc.sc().statusTracker().getExecutorInfos()
    # The list has the driver too.
    assert len(executors) == EXECUTORS + 1
    spark.stop()

    def values(table: pa.Table) -> list[object]:
        return table.sort_by("id")["place"].to_pylist()

    expected = values(pq.read_table(by_command))
    assert len(expected) == ROWS and expected[1].startswith("POINT (")
    assert values(pq.read_table(by_spark)) == expected
    assert values(again) == values(pq.read_table(source))
    rate = ROWS / seconds / EXECUTORS
    print(f"spark: {ROWS:,} values match the command's; {rate:,.0f} a second on each core")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
