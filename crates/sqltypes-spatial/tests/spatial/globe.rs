//! Geometry on the sphere that owes nothing to the code under test.

/// Longitude and latitude.
pub(crate) type Place = [f64; 2];

fn vector(place: Place) -> [f64; 3] {
    let [x, y] = place.map(f64::to_radians);
    [y.cos() * x.cos(), y.cos() * x.sin(), y.sin()]
}

/// A place on the great circle from `a` to `b`, about `share` of the way.
pub(crate) fn on_edge(a: Place, b: Place, share: f64) -> Place {
    let [x, y, z] = [0, 1, 2].map(|axis| vector(a)[axis] * (1.0 - share) + vector(b)[axis] * share);
    [y.atan2(x), z.atan2(x.hypot(y))].map(f64::to_degrees)
}

/// Above zero if `c` is on the left of the way from `a` to `b`.
pub(crate) fn leftness(a: Place, b: Place, c: Place) -> f64 {
    let [a, b, c] = [a, b, c].map(vector);
    (0..3).map(|i| c[i] * (a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])).sum()
}

/// WKT for these figures. In a MULTIPOLYGON, each is a polygon.
pub(crate) fn spelled(keyword: &str, figures: &[Vec<Place>]) -> String {
    let list = |items: Vec<String>| format!("({})", items.join(", "));
    let figure =
        |points: &Vec<Place>| list(points.iter().map(|[x, y]| format!("{x} {y}")).collect());
    let body = match keyword {
        "LINESTRING" => figure(&figures[0]),
        "MULTIPOLYGON" => list(figures.iter().map(|ring| format!("({})", figure(ring))).collect()),
        _ => list(figures.iter().map(figure).collect()),
    };
    format!("{keyword} {body}")
}
