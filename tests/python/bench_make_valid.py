"""Times GEOS mending shapes in the plane. Standard input has a shape's WKT on each line."""

import sys
import timeit

import shapely


def main() -> None:
    shapes = shapely.from_wkt(sys.stdin.read().splitlines())
    assert shapely.is_valid(shapely.make_valid(shapes)).all()
    print(min(timeit.repeat(lambda: shapely.make_valid(shapes), number=1, repeat=10)))


if __name__ == "__main__":
    main()
