import doctest
import json
import pickle
import random
from pathlib import Path

import numpy as np
import pytest
import shapely
import sqltypes_mssql as st

ROOT = Path(__file__).parents[2]
POINT = bytes.fromhex("E6100000010C0000000000C047400000000000905EC0")


def golden(name):
    return [json.loads(line) for line in (ROOT / "tests/golden" / name).read_bytes().splitlines()]


def test_the_readme_runs():
    result = doctest.testfile(str(ROOT / "crates/sqltypes-python/README.md"), module_relative=False)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.filterwarnings("ignore")
def test_golden_rows_decode():
    for row in golden("spatial.jsonl"):
        if "text" in row:
            assert st.decode(row["type"], bytes.fromhex(row["hex"]), to="mssql-wkt") == row["text"]
    for row in golden("binxml.jsonl"):
        if "xml" in row:
            assert st.decode("xml", bytes.fromhex(row["hex"])) == row["xml"]


def test_values_come_as_drivers_give_them():
    for data in (POINT, bytearray(POINT), memoryview(POINT), "0x" + POINT.hex()):
        assert st.decode("geography", data) == "POINT (-122.25 47.5)"
    assert st.decode("geography", POINT, to="wkb") == shapely.Point(-122.25, 47.5).wkb
    assert st.decode("hierarchyid", b"", to="level") == 0
    assert st.decode("xml", None) is None and st.encode("xml", None) is None
    with pytest.raises(TypeError):
        st.decode("xml", 7)


def test_anything_spatial_is_encoded():
    class Other:
        __geo_interface__ = {"type": "Point", "coordinates": (-122.25, 47.5)}

    point = shapely.Point(-122.25, 47.5)
    for value in (point, point.wkt, point.wkb, Other(), Other.__geo_interface__):
        assert st.encode("geography", value) == POINT
    assert st.encode("geometry", point, srid=3857)[:4] == (3857).to_bytes(4, "little")
    assert bytes(st.Geography(Other())) == POINT == bytes(st.Geography.from_wkb(point.wkb))


def test_errors_are_value_errors_with_the_offset():
    with pytest.raises(ValueError, match="cut short") as caught:
        st.decode("geography", POINT[:10])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.kind, error.offset) == (st.Error, "Truncated", 6)
    with pytest.raises(st.Error, match="expected a type"):
        st.decode("geografy", None)
    with pytest.raises(st.Error, match="NULL"):
        st.Geography(b"\xff" * 4)
    with pytest.raises(st.Error, match="are WKB"):
        st.Geometry(shapely.Point(1, 2).wkb)


def test_doubtful_results_warn():
    with pytest.warns(st.ConversionWarning, match="hemisphere"):
        large = st.Geography("POLYGON ((0 0, 0 1, 1 1, 0 0))")
    with pytest.warns(st.ConversionWarning, match="hemisphere"):
        shapely.geometry.shape(large)


@pytest.mark.filterwarnings("error")
def test_shapely_takes_our_values():
    place = st.Geography(POINT)
    assert (place.srid, place.wkt) == (4326, "POINT (-122.25 47.5)")
    assert shapely.geometry.shape(place) == shapely.from_wkb(place.wkb)
    disc = st.Geometry("CURVEPOLYGON (CIRCULARSTRING (1 0, 0 1, -1 0, 0 -1, 1 0))", srid=3857)
    assert shapely.geometry.shape(disc.linearize(1e-5)).area == pytest.approx(3.1416, abs=1e-3)
    assert st.Geometry(disc) == disc


def test_values_pickle_and_hash():
    values = [st.Geography(POINT), st.Geometry(POINT), st.HierarchyId("/1/2.5/")]
    assert pickle.loads(pickle.dumps(values)) == values
    assert len(set(values + values)) == 3


def test_hierarchyid_has_its_methods():
    node, parent, root = st.HierarchyId(b"\x5a\xc0"), st.HierarchyId("/1/"), st.HierarchyId.root()
    assert (str(node), bytes(node), node.level(), node.levels()) == (
        "/1/1/",
        b"\x5a\xc0",
        2,
        [[1], [1]],
    )
    assert (node.parent(), node.ancestor(3), node.ancestors()) == (parent, None, [parent, root])
    assert sorted([node, root, parent]) == [root, parent, node]
    assert node.is_descendant_of(parent) and node.common_ancestor(root).is_root()
    assert str(parent.child_between(node)) == "/1/2/"
    assert node.reparent(parent, st.HierarchyId.from_ltree("n2")).to_ltree() == "n2.1"
    assert (parent.subtree(), root.subtree()) == ((b"\x58", b"\x60"), (b"", None))
    with pytest.raises(st.Error):
        parent.child_between(root)
    with pytest.raises(TypeError):
        st.HierarchyId(None)


@pytest.mark.filterwarnings("ignore")
def test_validity_agrees_with_geos_on_a_crowded_grid():
    """On a 7 by 7 grid, rings often touch, cross at vertices and overlap."""
    rng = random.Random(7)

    def ring(size):
        left, bottom = rng.randint(0, 6 - size), rng.randint(0, 6 - size)
        count = rng.choice([3, 3, 3, 4, 5])
        return [(left + rng.randint(0, size), bottom + rng.randint(0, size)) for _ in range(count)]

    def polygon():
        shell = rng.choice([[(0, 0), (6, 0), (6, 6), (0, 6)], ring(6), ring(3)])
        return shapely.Polygon(shell, [ring(3) for _ in range(rng.choice([0, 0, 1, 2, 3]))])

    verdicts = []
    for _ in range(20_000):
        shape = shapely.MultiPolygon([polygon() for _ in range(rng.choice([1, 1, 2]))])
        if all(len(it.coords) > 3 for it in shapely.get_rings(shapely.get_parts(shape))):
            verdicts.append(shape.is_valid and not any(map(ends_doubled, rings_of(shape))))
            assert bool(st.encode("geometry", shape)[5] & 4) == verdicts[-1], shape.wkt
            # The gnomonic projection makes great circles of the grid's lines, touches included.
            globe = shapely.transform(shapely.orient_polygons(shape), gnomonic(rng))
            assert bool(st.encode("geography", globe)[5] & 4) == shape.is_valid, shape.wkt
    assert 2000 < sum(verdicts) < len(verdicts) - 2000


def rings_of(shape):
    return [list(it.coords) for it in shapely.get_rings(shapely.get_parts(shape))]


def ends_doubled(points):
    """The server's own rule about a ring's last vertex."""
    before = [it for it in points if it != points[-1]]
    return points[-1] == points[-2] and bool(before) and before[-1][::-1] < points[-1][::-1]


def gnomonic(rng):
    """From a plane that touches the globe anywhere, at any scale, to longitude and latitude."""
    tilt = rng.choice([0, np.pi / 2, rng.uniform(-1.5, 1.5)])
    turn, scale = rng.choice([0, 180, rng.uniform(-180, 180)]), 10 ** rng.uniform(-7, 0)

    def project(points):
        east, north = (points - 3).T * scale
        x, z = np.cos(tilt) - north * np.sin(tilt), np.sin(tilt) + north * np.cos(tilt)
        angles = [np.arctan2(east, x), np.arctan2(z, np.hypot(east, x))]
        return np.degrees(angles).T + np.array([turn, 0])

    return project


def test_shapes_can_be_made_valid():
    spike = "POLYGON ((0 0, 4 0, 7 1, 4 0, 4 4, 0 0))"
    triangle = "POLYGON ((0 0, 4 0, 4 4, 0 0))"
    with pytest.warns(st.ConversionWarning, match="make_valid"):
        stored = st.Geography(spike, 4269)
    assert stored.make_valid(polygons_only=True) == st.Geography(triangle, 4269)
    assert stored.make_valid() == st.Geography(spike, 4269, make_valid=True)
    assert st.decode("geography", stored, make_valid_polygons=True) == triangle
    encoded = st.encode_column("geometry", [spike], make_valid_polygons=True)
    assert list(st.decode_column("geometry", encoded)) == [triangle]
    with pytest.warns(st.ConversionWarning, match="area"):
        st.encode("geometry", "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", make_valid=True)


def test_geography_can_be_reoriented_and_cut():
    with pytest.warns(st.ConversionWarning, match="hemisphere"):
        clockwise = st.encode("geography", "POLYGON ((170 0, 180 10, -170 0, 170 0))")
    cut = st.decode("geography", clockwise, reorient=True, cut_antimeridian=True)
    assert shapely.from_wkt(cut).area == 100
    with pytest.warns(st.ConversionWarning, match="antimeridian"):
        shapely.geometry.shape(st.Geography("LINESTRING (170 0, -170 0)"))


def test_a_shape_says_why_it_is_not_valid():
    with pytest.warns(st.ConversionWarning, match="not valid"):
        bow_tie = st.Geometry("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))")
    assert bow_tie.validity == "two edges cross at (1.0 1.0)"
    assert st.decode("geometry", st.Geometry("POINT (1 2)"), "validity") == "valid"
