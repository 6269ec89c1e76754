//! What GeoParquet demands of a column, and says about it.

use sqltypes_core::{Result, bail};
use sqltypes_spatial::{Kind, Spatial};

/// What holds for all values so far.
#[derive(Clone, Debug, Default)]
pub struct GeoColumn {
    /// That of the first value.
    pub srid: Option<i32>,
    /// West, south, east and north.
    pub bbox: Option<[f64; 4]>,
    /// Bit 2 n for the type with code n, and the next bit for it with Z.
    pub types: u32,
    /// Whether some value has M, for which GeoParquet has no type.
    pub has_measures: bool,
    /// Whether some polygon is not wound as `orientation` would promise.
    pub has_other_winding: bool,
}

impl GeoColumn {
    pub(super) fn add<K: Kind>(
        &mut self,
        value: &Spatial<K, impl AsRef<[u8]>>,
        xy_only: bool,
    ) -> Result<()> {
        if value.has_curves() {
            bail!(
                Unrepresentable,
                "GeoParquet cannot hold curves; use the option linearize, or the format ewkb"
            );
        }
        let (first, srid) = (*self.srid.get_or_insert(value.srid()), value.srid());
        if first != srid {
            bail!(
                Unrepresentable,
                "a column of WKB has one SRID, but found {srid} after {first}; use the format ewkb"
            );
        }
        self.merge(&Self {
            srid: None,
            bbox: value.bounds().map(|it| match it.wraps() {
                true => [-180.0, it.min_y, 180.0, it.max_y],
                false => [it.min_x, it.min_y, it.max_x, it.max_y],
            }),
            types: 1 << (2 * value.shape_type() as u32 + u32::from(value.has_z() && !xy_only)),
            has_measures: value.has_m() && !xy_only,
            has_other_winding: value.point_count() > 1 && !value.is_wound_anticlockwise(),
        });
        Ok(())
    }

    /// Takes in what holds for other values of the column.
    pub fn merge(&mut self, other: &Self) {
        self.bbox = match (self.bbox, other.bbox) {
            (Some(a), Some(b)) => {
                Some([a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
            }
            (one, other) => one.or(other),
        };
        self.srid = self.srid.or(other.srid);
        self.types |= other.types;
        self.has_measures |= other.has_measures;
        self.has_other_winding |= other.has_other_winding;
    }
}
