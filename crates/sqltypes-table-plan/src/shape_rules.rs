//! Holding a shape to what the output demands of it.

use sqltypes::{Converted, Result, ShapeFacts, Warning};
use sqltypes_core::message::hint;
use sqltypes_core::{bail, error};
use sqltypes_table_batch::needs::{Polygons, ShapeRules};

/// `output` is the output's name, and `first_srid` is set if all shapes must have that SRID.
#[inline]
pub(crate) fn check(
    rules: ShapeRules,
    shape: &ShapeFacts,
    converted: &Converted<'_>,
    output: &str,
    first_srid: Option<i32>,
) -> Result<()> {
    if shape.has_curves && !rules.allows_curves {
        return Err(error!(Unrepresentable, "{output} cannot hold curves, as the format ewkb can")
            .with_hint(hint("replace them with {}", "linearize")));
    }
    if rules.polygons == Polygons::SmallShellFirst && lacks_small_shell(shape, converted.warnings) {
        let mut error = error!(
            Unrepresentable,
            "the value is larger than a hemisphere, and {output} would take the other side of its rings; \
             the format mssql-wkt keeps it as text"
        );
        if let Some(remedy) = converted.hint_for(&Warning::HemisphereNotShown) {
            error = error.with_hint(remedy);
        }
        return Err(error.with_hint(hint("{} makes flat geometry of it", "cut_antimeridian")));
    }
    match first_srid {
        Some(first) if first != shape.srid => bail!(
            Unrepresentable,
            "a column of {} has one SRID, but found {} after {first}; use the format ewkb",
            rules.format.to_string().to_uppercase(),
            shape.srid
        ),
        _ => Ok(()),
    }
}

/// Whether a polygon is most of the globe, or a band around it. The winding of a curve cannot be told
/// from its stored points.
fn lacks_small_shell(shape: &ShapeFacts, warnings: &[Warning]) -> bool {
    let is_band =
        shape.is_larger_than_hemisphere && !shape.is_wound_anticlockwise && !shape.has_curves;
    is_band || warnings.contains(&Warning::HemisphereNotShown)
}
