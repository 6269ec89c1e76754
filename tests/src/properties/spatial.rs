use std::any::TypeId;

use sqltypes::ErrorKind;
use sqltypes::spatial::{
    BuildOptions, Coord, Curve, Dialect, Geodetic, GeographyRef, Kind, LinearizeOptions, Planar,
    Shape, Spatial, Validity, WriteOptions, inspect,
};

use super::accepted;

pub(super) fn bytes(input: &[u8]) {
    fn read<K: Kind>(input: &[u8]) {
        let value = accepted(Spatial::<K>::from_nullable_bytes(input));
        assert_eq!(
            inspect::<K>(input, |field| assert!(field.bytes.end <= input.len())).is_ok(),
            value.is_some()
        );
        if let Some(Some(value)) = value {
            assert_eq!(value.as_bytes(), input);
            // Reading takes short lines and rings, and SRIDs, that writing refuses.
            let options = BuildOptions::new().srid(value.srid());
            let rebuilt = accepted(Spatial::<K>::from_wkt(&value.to_wkt(), options));
            rebuilt
                .iter()
                .for_each(|rebuilt| assert_eq!(server_text(rebuilt), server_text(&value)));
            other_outputs(&value);
            rebuilt.iter().for_each(round_trips);
        }
    }
    read::<Planar>(input);
    read::<Geodetic>(input);
}

macro_rules! reader {
    ($name:ident, $parse:ident, $input:expr) => {
        pub(super) fn $name(input: &[u8]) {
            let Some(input) = $input(input) else { return };
            accepted(Spatial::<Planar>::$parse(input, BuildOptions::new())).iter().for_each(built);
            accepted(Spatial::<Geodetic>::$parse(input, BuildOptions::new()))
                .iter()
                .for_each(built);
        }
    };
}

reader!(wkt, from_wkt, |input| str::from_utf8(input).ok());
reader!(geojson, from_geojson, |input| str::from_utf8(input).ok());
reader!(wkb, from_wkb, Some);

fn built<K: Kind>(value: &Spatial<K>) {
    round_trips(value);
    other_outputs(value);
}

/// The server's text shows every ordinate, and takes -0 for 0.
fn server_text<K: Kind>(value: &Spatial<K>) -> String {
    let mut text = String::new();
    value.write_wkt(&mut text, WriteOptions::new().dialect(Dialect::SqlServer));
    text
}

fn round_trips<K: Kind>(value: &Spatial<K>) {
    let options = BuildOptions::new().validity(Validity::Invalid);
    let expected = server_text(value);
    for dialect in [Dialect::Iso, Dialect::Extended, Dialect::SqlServer] {
        let mut text = String::new();
        let mut bytes = Vec::new();
        value.write_wkt(&mut text, WriteOptions::new().dialect(dialect));
        assert_eq!(
            server_text(&Spatial::<K>::from_wkt(&text, options).expect("our own WKT")),
            expected
        );
        if value.write_wkb(&mut bytes, WriteOptions::new().dialect(dialect)).is_ok() {
            let again = Spatial::<K>::from_wkb(&bytes, options).expect("our own WKB");
            // The server's WKB has no empty point.
            assert!(
                server_text(&again) == expected
                    || dialect == Dialect::SqlServer && expected.contains("EMPTY")
            );
        }
    }
    if let Ok(json) = value.to_geojson() {
        let again = Spatial::<K>::from_geojson(&json, options).expect("our own GeoJSON");
        assert_eq!((again.shape_type(), places(&again)), (value.shape_type(), places(value)));
        if value.is_marked_valid() && value.validate().is_ok() && is_geography::<K>() {
            let checked = Spatial::<K>::from_geojson(&json, BuildOptions::new()).expect("as valid");
            let rebuilt = Spatial::<K>::from_wkt(&expected, BuildOptions::new()).expect("as valid");
            assert!(verdicts(value) != verdicts(&rebuilt) || verdicts(&checked) == verdicts(value));
        }
    }
    if let Ok(view) = value.as_geo() {
        let again = Spatial::<K>::from_geo(&view, options).expect("our own view");
        assert!(server_text(&again) == expected || value.lists_a_hole_first());
        assert_eq!(places(&again), places(value));
    }
    if let Ok(mended) = value.make_valid() {
        assert!(mended.is_marked_valid() && mended.validate().is_ok());
    }
    if let Ok(reoriented) = value.reorient() {
        assert_eq!(places(&reoriented), places(value));
        assert!(value.validate().is_err() || reoriented.validate().is_ok());
    }
}

fn is_geography<K: Kind>() -> bool {
    TypeId::of::<K>() == TypeId::of::<Geodetic>()
}

/// V, H and the side of the globe.
fn verdicts<K: Kind>(value: &Spatial<K>) -> [bool; 3] {
    [value.is_marked_valid(), value.is_larger_than_hemisphere(), value.is_inside_out()]
}

/// Every x, y and Z, in an order that does not depend on how rings run.
fn places<K: Kind>(value: &Spatial<K>) -> Vec<[Option<u64>; 3]> {
    fn coords(shape: Shape<'_>) -> Vec<Coord> {
        let curves = shape.rings().chain(shape.curve()).flat_map(Curve::coords);
        curves.chain(shape.coord()).chain(shape.members().flat_map(coords)).collect()
    }
    let bits =
        |at: Coord| [Some(at.x()), Some(at.y()), at.z()].map(|it| Some((it? + 0.0).to_bits()));
    let mut places: Vec<_> = coords(value.shape()).into_iter().map(bits).collect();
    places.sort_unstable();
    places
}

fn other_outputs<K: Kind>(value: &Spatial<K>) {
    assert_eq!(value.shape().point_count(), value.point_count());
    if is_geography::<K>() {
        let globe = GeographyRef::from_bytes(value.as_bytes()).expect("the same bytes");
        let mut flat = accepted(globe.cut_antimeridian()).into_iter().flat_map(|it| places(&it));
        assert!(flat.all(|[x, ..]| x.is_some_and(|x| f64::from_bits(x).abs() <= 180.0)));
    }
    accepted(value.to_svg())
        .iter()
        .for_each(|svg| drop(roxmltree::Document::parse(svg).expect("SVG is XML")));
    match value.linearize(LinearizeOptions::new(1000.0).max_points(500)) {
        Ok(straight) => {
            assert!(!straight.has_curves() && straight.point_count() >= value.point_count())
        }
        Err(error) => {
            assert!(matches!(error.kind(), ErrorKind::Limit | ErrorKind::OutOfRange), "{error}")
        }
    }
}

/// What is accepted is written as GML that reads back the same.
pub(super) fn gml(input: &[u8]) {
    let read =
        |text: &str| sqltypes::Geometry::from_gml(text, sqltypes::spatial::BuildOptions::new());
    if let Some(value) = super::accepted(read(&String::from_utf8_lossy(input))) {
        assert_eq!(read(&value.to_gml()).expect("our own GML").to_wkt(), value.to_wkt());
    }
}
