"""Times a column to WKB beside shapely reading that WKB. Standard input has a hex value a line."""

import json
import sys
import timeit

import pyarrow as pa
import shapely
import sqltypes_mssql as st


def main() -> None:
    column = pa.array([bytes.fromhex(line) for line in sys.stdin])
    wkb = pa.array(st.decode_column("geography", column, "wkb")).to_numpy(zero_copy_only=False)
    texts = st.decode_column("geography", column).to_pylist()
    assert shapely.equals_exact(shapely.from_wkb(wkb), shapely.from_wkt(texts)).all()
    rounds = [
        (
            timeit.timeit(lambda: st.decode_column("geography", column, "wkb"), number=1),
            timeit.timeit(lambda: shapely.from_wkb(wkb), number=1),
        )
        for _ in range(50)
    ]
    ours, theirs = map(min, zip(*rounds))
    print(json.dumps({"ours": ours, "shapely": theirs}))


if __name__ == "__main__":
    main()
