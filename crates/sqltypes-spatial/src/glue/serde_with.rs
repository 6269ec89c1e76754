//! Text forms for `#[serde(with = "...")]`. Reading one works out V and H anew.

use crate::{Kind, Spatial};

/// A value, or an `Option` of one.
pub trait Field: Sized {
    type Kind: Kind;
    fn get(&self) -> Option<&Spatial<Self::Kind>>;
    fn made(value: Option<Spatial<Self::Kind>>) -> Option<Self>;
}

impl<K: Kind> Field for Spatial<K> {
    type Kind = K;

    fn get(&self) -> Option<&Self> {
        Some(self)
    }

    fn made(value: Option<Self>) -> Option<Self> {
        value
    }
}

impl<K: Kind> Field for Option<Spatial<K>> {
    type Kind = K;

    fn get(&self) -> Option<&Spatial<K>> {
        self.as_ref()
    }

    fn made(value: Self) -> Option<Self> {
        Some(value)
    }
}

fn has_default_srid<K: Kind>(value: &Spatial<K>) -> bool {
    value.srid() == if K::GEODETIC { 4326 } else { 0 }
}

fn finish<T: Field, E: serde::de::Error>(
    value: Option<crate::Result<Spatial<T::Kind>>>,
) -> Result<T, E> {
    T::made(value.transpose().map_err(E::custom)?)
        .ok_or_else(|| E::custom("expected a shape, found null"))
}

/// For `#[serde(with = "sqltypes_spatial::as_wkt")]`, on a value or an `Option` of one: WKT, after
/// `SRID=n;` unless that is the type's default.
pub mod as_wkt {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Field, finish, has_default_srid};

    /// Writes the text.
    ///
    /// # Errors
    ///
    /// The serializer's own error, if it fails.
    pub fn serialize<T: Field, S: Serializer>(field: &T, serializer: S) -> Result<S::Ok, S::Error> {
        field
            .get()
            .map(|it| if has_default_srid(it) { it.to_wkt() } else { it.to_ewkt() })
            .serialize(serializer)
    }

    /// Reads WKT in any dialect.
    ///
    /// # Errors
    ///
    /// The deserializer's own error, with our message, if the input is no such shape.
    pub fn deserialize<'de, T: Field, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        finish(Option::<String>::deserialize(deserializer)?.map(|text| text.parse()))
    }
}

/// For `#[serde(with = "sqltypes_spatial::as_geojson")]`, on a value or an `Option` of one: a GeoJSON
/// object, with a `crs` unless the SRID is the type's default.
#[cfg(feature = "geojson")]
pub mod as_geojson {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};
    use serde_json::{Value, json};

    use super::{Field, finish, has_default_srid};
    use crate::glue::compact_geojson::{Read, Written};
    use crate::{BuildOptions, Spatial};

    /// Writes the object.
    ///
    /// # Errors
    ///
    /// The serializer's own error, which has our message for curves, M and a geography that is
    /// inside out.
    pub fn serialize<T: Field, S: Serializer>(field: &T, serializer: S) -> Result<S::Ok, S::Error> {
        let object = |value: &Spatial<T::Kind>| {
            if value.has_m() || value.is_inside_out() {
                return Err(ser::Error::custom(
                    "GeoJSON cannot hold M, or a shape that covers most of the globe; use as_wkt",
                ));
            }
            let mut object: Value = value
                .to_geojson()
                .map_err(ser::Error::custom)?
                .parse()
                .map_err(ser::Error::custom)?;
            if !has_default_srid(value) {
                object["crs"] = json!({"type": "name", "properties": {"name": format!("EPSG:{}", value.srid())}});
            }
            Ok(object)
        };
        let object = field.get().map(object).transpose()?;
        if serializer.is_human_readable() {
            object.serialize(serializer)
        } else {
            object.as_ref().map(Written).serialize(serializer)
        }
    }

    /// Reads a geometry or a Feature.
    ///
    /// # Errors
    ///
    /// The deserializer's own error, with our message, if the input is no such shape.
    pub fn deserialize<'de, T: Field, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        // Such a polygon is the smaller side of its rings, however they are wound.
        let options = BuildOptions::new().reorient(true);
        let object = if deserializer.is_human_readable() {
            Option::<Value>::deserialize(deserializer)?
        } else {
            Option::<Read>::deserialize(deserializer)?.map(|read| read.0)
        };
        finish(object.map(|object| Spatial::from_geojson(&object.to_string(), options)))
    }
}
