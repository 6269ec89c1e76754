use sqltypes::ErrorKind;
use sqltypes::spatial::{
    BuildOptions, Dialect, Geodetic, Kind, LinearizeOptions, Planar, Spatial, Validity,
    WriteOptions, inspect,
};

use super::accepted;

pub(super) fn bytes(input: &[u8]) {
    fn read<K: Kind>(input: &[u8]) {
        let value = accepted(Spatial::<K>::from_nullable_bytes(input));
        assert_eq!(
            inspect::<K>(input, &mut |field| assert!(field.bytes.end <= input.len())).is_ok(),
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

/// It shows every ordinate, and takes -0 for 0.
fn server_text<K: Kind>(value: &Spatial<K>) -> String {
    let mut text = String::new();
    value.write_wkt(&mut text, WriteOptions::new().dialect(Dialect::SqlServer));
    text
}

fn round_trips<K: Kind>(value: &Spatial<K>) {
    let (options, expected) = (BuildOptions::new().validity(Validity::Invalid), server_text(value));
    for dialect in [Dialect::Iso, Dialect::Extended, Dialect::SqlServer] {
        let (mut text, mut bytes) = (String::new(), Vec::new());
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
        assert_eq!(
            (again.shape_type(), again.point_count()),
            (value.shape_type(), value.point_count())
        );
    }
    if let Ok(view) = value.as_geo() {
        assert_eq!(
            server_text(&Spatial::<K>::from_geo(&view, options).expect("our own view")),
            expected
        );
    }
    let reoriented =
        Spatial::<K>::from_wkt(&expected, options.reorient(true)).expect("our own WKT");
    assert_eq!(reoriented.point_count(), value.point_count());
}

fn other_outputs<K: Kind>(value: &Spatial<K>) {
    assert_eq!(value.shape().point_count(), value.point_count());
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
