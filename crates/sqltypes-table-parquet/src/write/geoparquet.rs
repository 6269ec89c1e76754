//! What GeoParquet's `geo` key says about a column of WKB.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use sqltypes::spatial::{Bounds, ShapeType};
use sqltypes::{ShapeFacts, Warning};
use sqltypes_table_batch::notice::Notice;

use super::crs;

/// What holds for all of a column's shapes so far.
#[derive(Clone, Default)]
pub struct Extent {
    pub(super) srid: Option<i32>,
    /// West, south, east and north.
    pub(super) bbox: Option<[f64; 4]>,
    /// Each type that occurs, by its code and whether it has Z.
    types: BTreeMap<(u8, bool), ShapeType>,
    has_measures: bool,
    /// Whether some polygon is not wound as `orientation` would promise.
    has_other_winding: bool,
}

impl Extent {
    pub(super) fn of(shapes: &[Option<ShapeFacts>]) -> Self {
        let mut extent = Self::default();
        let mut last_type = None;
        for shape in shapes.iter().flatten() {
            let shape_type = (shape.shape_type as u8, shape.has_z);
            if last_type.replace(shape_type) != Some(shape_type) {
                extent.types.insert(shape_type, shape.shape_type);
            }
            extent.srid = Some(shape.srid);
            extent.widen(shape.bounds.map(flat_box));
            extent.has_measures |= shape.has_m;
            extent.has_other_winding |= !shape.is_wound_anticlockwise;
        }
        extent
    }

    /// Takes in what holds for other shapes of the column.
    pub(super) fn merge(&mut self, other: &Self) {
        self.srid = self.srid.or(other.srid);
        self.widen(other.bbox);
        self.types.extend(&other.types);
        self.has_measures |= other.has_measures;
        self.has_other_winding |= other.has_other_winding;
    }

    fn widen(&mut self, other: Option<[f64; 4]>) {
        self.bbox = match (self.bbox, other) {
            (Some(a), Some(b)) => {
                Some([a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
            }
            (one, other) => one.or(other),
        };
    }

    /// The column's entry in the `geo` key.
    pub(super) fn entry(&self, is_geography: bool, warn: impl Fn(Notice)) -> Value {
        let srid = self.srid.or(is_geography.then_some(4326)).filter(|srid| *srid != 0);
        let crs = srid.and_then(crs::projjson);
        if let (Some(srid), None) = (srid, &crs) {
            let why = crs::why_missing(srid);
            warn(Notice::doubtful(format!(
                "{why}, so the file says that its CRS is unknown; the format ewkb keeps the SRID"
            )));
        }
        if self.has_measures {
            let warning = Warning::MeasuresNotStandard;
            warn(Notice::of_warning(&warning, warning.hint()));
        }
        let edges = if is_geography { "spherical" } else { "planar" };
        let mut entry = json!({"encoding": "WKB", "crs": crs, "edges": edges});
        // GeoParquet has no names for types with M, and an empty list means that they are not known.
        let types = || self.types.iter().filter(|_| !self.has_measures);
        let may_have_rings = |shape_type| {
            matches!(
                shape_type,
                ShapeType::Polygon | ShapeType::MultiPolygon | ShapeType::GeometryCollection
            )
        };
        if !self.has_other_winding && types().any(|(_, shape_type)| may_have_rings(*shape_type)) {
            entry["orientation"] = json!("counterclockwise");
        }
        if let Some(bbox) = self.bbox.filter(|bbox| bbox.iter().all(|side| side.is_finite())) {
            entry["bbox"] = json!(bbox);
        }
        let names = types().map(|((_, has_z), shape_type)| {
            format!("{}{}", shape_type.name(), if *has_z { " Z" } else { "" })
        });
        entry["geometry_types"] = names.collect();
        entry
    }
}

/// On a flat map, a box across the antimeridian reaches both sides.
fn flat_box(bounds: Bounds) -> [f64; 4] {
    let (west, east) = if bounds.wraps() { (-180.0, 180.0) } else { (bounds.min_x, bounds.max_x) };
    [west, bounds.min_y, east, bounds.max_y]
}
