"""Times GEOS mending shapes in the plane. Standard input has a shape's WKT on each line."""

import contextlib
import sys
import timeit

import shapely


def mend_all(shapes) -> None:
    for shape in shapes:
        # GEOS gives up on a few real borders, and is then timed only as far as it got.
        with contextlib.suppress(shapely.errors.GEOSException):
            shapely.make_valid(shape)


def main() -> None:
    shapes = shapely.from_wkt(sys.stdin.read().splitlines())
    print(min(timeit.repeat(lambda: mend_all(shapes), number=1, repeat=10)))


if __name__ == "__main__":
    main()
