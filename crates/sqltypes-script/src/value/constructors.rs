//! `geography::Point(...)`, `hierarchyid::Parse(...)` and their kin.

use sqltypes_core::{ErrorKind, Result, Type};
use sqltypes_hierarchyid::HierarchyId;
use sqltypes_spatial::{BuildOptions, Geodetic, Kind, Planar, Spatial};

use super::numbers::as_float;
use super::{Conversion, Known, Object, Text};

pub(crate) fn name_of(of: Type) -> &'static str {
    match of {
        Type::Geometry => "geometry",
        Type::Geography => "geography",
        _ => "hierarchyid",
    }
}

/// What a static method gives, or `None` if only a server knows.
pub(crate) fn call(of: Type, method: &str, arguments: &[Known<'_>]) -> Option<Known<'static>> {
    let method = method.to_ascii_lowercase();
    let made = match (of, method.as_str(), arguments) {
        (
            Type::Geometry | Type::Geography | Type::HierarchyId,
            _,
            [Known::Null] | [Known::Null, _],
        ) => return Some(Known::Null),
        (Type::HierarchyId, "getroot", []) => Ok(Vec::new()),
        (Type::HierarchyId, "parse", [Known::Text(path)]) => {
            path.text.parse().map(HierarchyId::into_bytes)
        }
        (Type::Geometry | Type::Geography, "deserialize", [Known::Bytes(bytes)]) => {
            Ok(bytes.clone())
        }
        (Type::Geometry, ..) => shape::<Planar>(&method, arguments)?,
        (Type::Geography, "point", [latitude, longitude, srid]) => {
            shape::<Geodetic>(&method, &[longitude.clone(), latitude.clone(), srid.clone()])?
        }
        (Type::Geography, ..) => shape::<Geodetic>(&method, arguments)?,
        _ => return None,
    };
    Some(match made {
        Ok(bytes) => Known::object(of, bytes),
        Err(_) if matches!(arguments, [Known::Text(text), ..] if text.text.trim().eq_ignore_ascii_case("NULL")) => {
            Known::Null
        }
        Err(error) if error.kind() == ErrorKind::Null => Known::Null,
        Err(error) => Known::Refused(error),
    })
}

fn shape<K: Kind>(method: &str, arguments: &[Known<'_>]) -> Option<Result<Vec<u8>>> {
    let srid =
        || number(arguments.last()?).filter(|srid| srid.fract() == 0.0).map(|srid| srid as i32);
    let options = || Some(BuildOptions::new().srid(srid()?));
    let made = match (method, arguments) {
        ("point", [x, y, _]) => {
            Spatial::<K>::from_xyzm(number(x)?, number(y)?, None, None, srid()?)
        }
        ("parse", [Known::Text(wkt)]) => Spatial::from_wkt(&wkt.text, BuildOptions::new()),
        ("geomfromgml", [Known::Text(gml), _]) => Spatial::from_gml(&gml.text, options()?),
        (_, [Known::Text(wkt), _]) if method.ends_with("fromtext") => {
            Spatial::from_wkt(&wkt.text, options()?)
        }
        (_, [Known::Bytes(wkb), _]) if method.ends_with("fromwkb") => {
            Spatial::from_wkb(wkb, options()?)
        }
        _ => return None,
    };
    Some(made.map(Spatial::into_bytes))
}

fn number(argument: &Known<'_>) -> Option<f64> {
    match argument {
        Known::Scalar(scalar) => as_float(scalar.value),
        Known::Text(text) => {
            text.text.trim().parse().ok().filter(|number: &f64| number.is_finite())
        }
        _ => None,
    }
}

/// Text that is converted to one of the three types. People also put the bytes' hex in a string.
pub(super) fn of_text<'a>(of: Type, text: &Text<'a>, how: Conversion) -> Option<Known<'a>> {
    let made = match text.text.strip_prefix("0x").and_then(Known::hex) {
        Some(Known::Bytes(bytes)) => Known::object(of, bytes),
        _ => call(of, "parse", &[Known::Text(text.clone())])?,
    };
    match made {
        Known::Object(object) => {
            Some(Known::Object(Object { spelling: Some(text.text.clone()), ..object }))
        }
        Known::Refused(_) if !how.is_cast => None,
        other => Some(other),
    }
}
