//! Properties of mending, on seeded random rings.

use std::f64::consts::PI;

use fastrand::Rng;
use sqltypes_spatial::{BuildOptions, Geography, Geometry, Kind, Shape, Spatial, Validity};

type Point = [f64; 2];

/// Rings within a square of side 1. Those on a grid touch and run along each other, and a jitter in the
/// last digits makes near misses of that.
fn tangle(random: &mut Rng) -> Vec<Vec<Point>> {
    let cells = [0.0, 0.0, 3.0, 4.0, 7.0][random.usize(..5)];
    let jitter = [0.0, 0.0, 1e-16, 1e-15, 1e-14, 1e-13, 1e-11][random.usize(..7)];
    let longest = [6, 12, 30][random.usize(..3)];
    let ring = |_| {
        let count = random.usize(3..longest);
        let mut ordinate = || {
            let any = random.f64();
            if cells == 0.0 { any } else { (any * cells).round() / cells + jitter * random.f64() }
        };
        let mut ring: Vec<Point> = (0..count).map(|_| [ordinate(), ordinate()]).collect();
        ring.push(ring[0]);
        ring
    };
    (0..3).map(ring).collect()
}

fn polygon<K: Kind>(rings: &[Vec<Point>], place: impl Fn(Point) -> Point) -> Spatial<K> {
    let spelled = |ring: &Vec<Point>| {
        let points: Vec<_> =
            ring.iter().map(|point| place(*point)).map(|[x, y]| format!("{x:?} {y:?}")).collect();
        format!("({})", points.join(", "))
    };
    let rings: Vec<_> = rings.iter().map(spelled).collect();
    format!("POLYGON ({})", rings.join(", ")).parse().unwrap()
}

/// Mends a value, and checks what must hold of any result.
fn mended<K: Kind>(given: &Spatial<K>) -> Spatial<K> {
    let mended = given.make_valid().unwrap_or_else(|error| panic!("{given}: {error}"));
    assert!(
        mended.is_marked_valid()
            && mended.to_wkt().parse::<Spatial<K>>().unwrap().validate().is_ok(),
        "{given}"
    );
    assert_eq!(mended.make_valid().unwrap(), mended, "{given}");
    mended
}

fn rings_of(shape: Shape<'_>) -> Vec<Vec<Point>> {
    let own = shape.rings().map(|ring| ring.coords().map(|at| [at.x(), at.y()]).collect());
    own.chain(shape.members().flat_map(rings_of)).collect()
}

/// Counts the edges that a ray to the right crosses.
fn is_within_odd_rings(rings: &[Vec<Point>], [x, y]: Point) -> bool {
    let crosses = |edge: &&[Point]| {
        let ([x0, y0], [x1, y1]) = (edge[0], edge[1]);
        (y0 > y) != (y1 > y) && x < x0 + (x1 - x0) * ((y - y0) / (y1 - y0))
    };
    rings.iter().flat_map(|ring| ring.windows(2)).filter(crosses).count() % 2 == 1
}

/// The area left of all rings on the unit sphere, as the sum of the strips between edges and the equator.
fn area(value: &Geography) -> f64 {
    let strip = |edge: &[Point]| {
        let step = edge[1][0] - edge[0][0];
        let east = (step - 360.0 * (step / 360.0).round()).to_radians();
        let [from, to] =
            [edge[0][1], edge[1][1]].map(|latitude| (latitude.to_radians() / 2.0).tan());
        east - 2.0 * ((east / 2.0).tan() * (from + to)).atan2(1.0 + from * to)
    };
    let rings = rings_of(value.shape());
    let sum: f64 = rings.iter().flat_map(|ring| ring.windows(2)).map(strip).sum();
    (sum + 1e-9).rem_euclid(4.0 * PI)
}

#[test]
fn a_tangle_in_the_plane_covers_what_is_within_an_odd_number_of_its_rings() {
    let mut random = Rng::with_seed(1);
    for _ in 0..1000 {
        let (size, offset) = [(1.0, 0.0), (7.0, -3.0), (100.0, 4.5e6), (1e-90, 0.0), (1e100, 0.0)]
            [random.usize(..5)];
        let place = |point: Point| point.map(|ordinate| offset + size * ordinate);
        let given: Geometry = polygon(&tangle(&mut random), place);
        let [before, after] = [&given, &mended(&given)].map(|value| rings_of(value.shape()));
        for _ in 0..20 {
            let point = place([random.f64(), random.f64()]);
            assert_eq!(
                is_within_odd_rings(&after, point),
                is_within_odd_rings(&before, point),
                "{given} at {point:?}"
            );
        }
    }
}

#[test]
fn a_tangle_on_the_globe_has_one_area_at_any_longitude() {
    let mut random = Rng::with_seed(2);
    for _ in 0..500 {
        let rings = tangle(&mut random);
        let (width, height) =
            [(1e-4, 1e-4), (1.0, 1.0), (40.0, 40.0), (350.0, 170.0)][random.usize(..4)];
        let south = -89.0 + (178.0 - height) * [random.f64(), 0.0][random.usize(..2)];
        let areas = [0.0, 180.0 - width / 2.0, 360.0 * random.f64()].map(|west| {
            let given: Geography = polygon(&rings, |[x, y]| [west + width * x, south + height * y]);
            let mended = mended(&given);
            assert!(given.is_marked_valid() || !mended.is_inside_out(), "{given}");
            area(&mended)
        });
        let allowed = 1e-12 + 1e-9 * areas[0];
        assert!(areas.iter().all(|area| (area - areas[0]).abs() < allowed), "{rings:?}: {areas:?}");
    }
}

#[test]
fn a_shape_that_was_cut_for_a_flat_map_is_mended_to_what_it_was() {
    let mut random = Rng::with_seed(3);
    for _ in 0..300 {
        let width = [20.0, 170.0, 350.0][random.usize(..3)];
        let mut point = || [180.0 + width * (random.f64() - 0.5), 170.0 * (random.f64() - 0.5)];
        let mut ring = vec![point(), point(), point(), point(), point()];
        ring.push(ring[0]);
        let whole = mended(&polygon::<sqltypes_spatial::Geodetic>(&[ring], |point| point));
        let flat = whole.cut_antimeridian().unwrap().to_wkt();
        let unchecked =
            Geography::from_wkt(&flat, BuildOptions::new().validity(Validity::Invalid)).unwrap();
        let joined = mended(&unchecked);
        assert!((area(&joined) - area(&whole)).abs() < 1e-9, "{whole} became {joined}");
        assert_eq!(
            rings_of(joined.shape()).len(),
            rings_of(whole.shape()).len(),
            "{whole} became {joined}"
        );
    }
}
