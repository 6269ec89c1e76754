//! Measures values with the geo crate, and writes one of its results back.

use geo::{Centroid, Distance, Geodesic, GeodesicArea, Point, Polygon};
use sqltypes_spatial::{Geography, GeographyRef};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // These bytes would come from a driver or an export.
    let bytes = b"\xE6\x10\0\0\x01\x0C\0\0\0\0\0\xC0\x47\x40\0\0\0\0\0\x90\x5E\xC0";
    let depot = Point::try_from(GeographyRef::from_bytes(bytes)?)?;

    // geo has no arcs, so this round district becomes edges within a metre of its rim.
    let district: Geography =
        "CURVEPOLYGON (CIRCULARSTRING (-122 47, -121.9 47.07, -122 47.14, -122.1 47.07, -122 47))"
            .parse()?;
    let outline = Polygon::try_from(district.linearize(1.0)?)?;
    let centre = outline.centroid().ok_or("the district is empty")?;

    println!("area: {:.1} km²", outline.geodesic_area_unsigned() / 1e6);
    println!("from the depot: {:.1} km", Geodesic.distance(depot, centre) / 1e3);

    // geo has no SRID, so the result takes that of the value that it came from.
    println!("centre, for the server: {:02X?}", district.with_geo(&centre)?.as_bytes());
    Ok(())
}
