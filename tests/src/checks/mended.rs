//! Our mended shapes beside those of Microsoft's engine.
//!
//! Their texts cannot be equal, since start points, order and last digits all differ. So the geo crate
//! measures how far apart they are, for geography in a projection that keeps its edges straight.

use geo::orient::{Direction, Orient};
use geo::{
    Area, BooleanOps, BoundingRect, Coord, CoordsIter, Distance, Euclidean, GeodesicArea, Geometry,
    Length, MapCoords, MultiLineString, MultiPolygon, Point,
};
use sqltypes::Geography;
use sqltypes::spatial::{BuildOptions, Geodetic, Kind, Planar, ShapeType, Spatial};

use super::{Check, Unmet, Verdict, same, told};
use crate::vectors::Row;

pub(super) const CHECKS: &[Check] = &[
    Check {
        file: "spatial-mended.jsonl",
        name: "mended as the engine mends",
        applies: |_| true,
        run: |row| {
            if row.text("type") == "geography" {
                mended::<Geodetic>(row)
            } else {
                mended::<Planar>(row)
            }
        },
    },
    Check {
        file: "borders.jsonl",
        name: "a border mended, with the engine's area",
        applies: |_| true,
        run: border,
    },
];

fn within(what: &str, difference: f64, allowed: f64) -> Verdict {
    if difference.abs() <= allowed {
        return Ok(());
    }
    Err(Unmet::Miss(format!("{what} is {difference:e}, where {allowed:e} is allowed")))
}

/// The value as the server would get it from our text, which has no flags to trust.
fn parsed_afresh<K: Kind>(value: &Spatial<K>) -> Result<Spatial<K>, Unmet> {
    let parsed: Spatial<K> = told(value.to_wkt().parse())?;
    told(parsed.validate())?;
    Ok(parsed)
}

/// The engine's edges are not quite geodesics, which changes an area by up to 7e-4.
fn border(row: &Row) -> Verdict {
    let given = told(Geography::from_wkt(row.text("text"), BuildOptions::new().reorient(true)))?;
    let ours = parsed_afresh(&told(given.make_valid())?)?;
    let area = Flat::of(&told(Geometry::try_from(&ours))?).polygons.geodesic_area_unsigned();
    let expected = row.0["area"].as_f64().expect("an area");
    within("the difference in area", area - expected, 1e-3 * expected)
}

fn mended<K: Kind>(row: &Row) -> Verdict {
    let given: Spatial<K> = told(row.text("text").parse())?;
    let ours = parsed_afresh(&told(given.make_valid())?)?;
    if row.0["was_valid"] == true {
        return same(ours, given);
    }
    let engine: Spatial<K> = told(row.text("mended").parse())?;
    same(ours.is_inside_out(), engine.is_inside_out())?;
    let is_geography = row.text("type") == "geography";
    let is_collection = given.shape_type() == ShapeType::GeometryCollection;
    if is_geography && is_collection {
        // The engine has two ways with these, and loses parts in both.
        return Ok(());
    }
    let origin =
        given.coords().next().map_or(Coord::zero(), |first| Coord { x: first.x(), y: first.y() });
    let project =
        |point: Coord| if is_geography { gnomonic(origin, point) } else { point - origin };
    let ours = told(Geometry::try_from(&ours))?.map_coords(project);
    let engine = told(Geometry::try_from(&engine))?.map_coords(project);
    let extent = engine.bounding_rect().map_or(0.0, |bounds| bounds.width().max(bounds.height()));
    let [ours, engine] = [&ours, &engine].map(Flat::of);
    if matches!(given.shape_type(), ShapeType::LineString | ShapeType::MultiLineString) {
        return same_lines(&ours.lines, &engine.lines, extent);
    }
    let [ours, engine] =
        [ours, engine].map(|flat| geo::unary_union(&flat.polygons.orient(Direction::Default)));
    let allowed = 1e-5 * engine.unsigned_area() + 1e-9 * extent * extent;
    within("the area that only one of them covers", ours.xor(&engine).unsigned_area(), allowed)
}

fn same_lines(ours: &MultiLineString, engine: &MultiLineString, extent: f64) -> Verdict {
    let length = Euclidean.length(engine);
    within("the difference in length", Euclidean.length(ours) - length, 1e-6 * length)?;
    for (one, other) in [(ours, engine), (engine, ours)] {
        let distances = one.coords_iter().map(|vertex| Euclidean.distance(&Point(vertex), other));
        within(
            "a vertex's distance from the other's lines",
            distances.fold(0.0, f64::max),
            1e-6 * extent,
        )?;
    }
    Ok(())
}

/// Projects from the earth's centre onto the plane that touches it at `origin`.
fn gnomonic(origin: Coord, point: Coord) -> Coord {
    let (sin_origin, cos_origin) = origin.y.to_radians().sin_cos();
    let (sin_latitude, cos_latitude) = point.y.to_radians().sin_cos();
    let (sin_east, cos_east) = (point.x - origin.x).to_radians().sin_cos();
    let depth = sin_origin * sin_latitude + cos_origin * cos_latitude * cos_east;
    let north = cos_origin * sin_latitude - sin_origin * cos_latitude * cos_east;
    Coord { x: cos_latitude * sin_east / depth, y: north / depth }
}

/// All the polygons and all the lines of a shape.
struct Flat {
    polygons: MultiPolygon,
    lines: MultiLineString,
}

impl Flat {
    fn of(shape: &Geometry) -> Self {
        let mut flat = Self { polygons: MultiPolygon::empty(), lines: MultiLineString::empty() };
        flat.add(shape);
        flat
    }

    fn add(&mut self, shape: &Geometry) {
        match shape {
            Geometry::Polygon(polygon) => self.polygons.0.push(polygon.clone()),
            Geometry::MultiPolygon(polygons) => self.polygons.0.extend(polygons.0.clone()),
            Geometry::LineString(line) => self.lines.0.push(line.clone()),
            Geometry::MultiLineString(lines) => self.lines.0.extend(lines.0.clone()),
            Geometry::GeometryCollection(members) => {
                members.iter().for_each(|member| self.add(member))
            }
            _ => {}
        }
    }
}
