//! The values that are known with no server, and what SQL Server's conversions make of them.

mod arithmetic;
pub(crate) mod constructors;
mod numbers;
mod old_times;
mod strings;
pub(crate) mod styles;
mod times;

use std::borrow::Cow;

use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::{Error, Type, Value, error};
use sqltypes_spatial::{Geodetic, Kind, Planar, Spatial};

#[derive(Clone, Debug, Default)]
pub(crate) enum Known<'a> {
    #[default]
    Null,
    Scalar(Scalar<'a>),
    Text(Text<'a>),
    Bytes(Vec<u8>),
    Object(Object<'a>),
    /// Why the server would refuse to make the value.
    Refused(Error),
}

/// A number, a time or a GUID.
#[derive(Clone, Debug)]
pub(crate) struct Scalar<'a> {
    pub(crate) value: Value<'static>,
    pub(crate) of: Type,
    /// How the script wrote it, as long as no conversion has changed it.
    pub(crate) spelling: Option<Cow<'a, str>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Text<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) is_unicode: bool,
    /// Whether its type has no limit, so that joining does not cut it.
    pub(crate) is_max: bool,
    /// Whether its type is `char` or `nchar`.
    pub(crate) is_padded: bool,
}

/// A geometry, a geography or a hierarchyid.
#[derive(Clone, Debug)]
pub(crate) struct Object<'a> {
    pub(crate) of: Type,
    pub(crate) bytes: Vec<u8>,
    /// The text that it was parsed from, if no constructor did that.
    pub(crate) spelling: Option<Cow<'a, str>>,
    /// Whether the script calls `MakeValid` on it, and we could not do that.
    pub(crate) awaits_make_valid: bool,
}

impl Object<'_> {
    /// What `MakeValid` gives, unless this is no shape.
    pub(crate) fn made_valid(self) -> Option<Self> {
        let mended = match self.of {
            Type::Geometry => valid_bytes::<Planar>(&self.bytes),
            Type::Geography => valid_bytes::<Geodetic>(&self.bytes),
            _ => return None,
        };
        Some(match mended {
            Ok(bytes) => Self { bytes, spelling: None, ..self },
            Err(_) => Self { awaits_make_valid: true, ..self },
        })
    }
}

/// The server leaves a value that has the V flag as it is, without looking at it.
fn valid_bytes<K: Kind>(bytes: &[u8]) -> sqltypes_core::Result<Vec<u8>> {
    match Spatial::<K, &[u8]>::from_nullable_bytes(bytes)? {
        Some(value) if !value.is_marked_valid() => Ok(value.make_valid()?.into_bytes()),
        _ => Ok(bytes.to_vec()),
    }
}

/// How a conversion comes about.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    /// A cast cuts what is too long, where a column refuses it.
    pub(crate) is_cast: bool,
    /// `None` if the script does not say.
    pub(crate) date_order: Option<DateOrder>,
}

impl<'a> Known<'a> {
    pub(crate) fn text(text: impl Into<Cow<'a, str>>, is_unicode: bool) -> Self {
        Self::Text(Text { text: text.into(), is_unicode, is_max: false, is_padded: false })
    }

    pub(crate) fn scalar(value: Value<'static>, of: Type) -> Self {
        Self::Scalar(Scalar { value, of, spelling: None })
    }

    pub(crate) fn object(of: Type, bytes: Vec<u8>) -> Self {
        Self::Object(Object { of, bytes, spelling: None, awaits_make_valid: false })
    }

    /// A number's literal, or `None` if it has more digits than the server takes.
    #[inline]
    pub(crate) fn number(literal: Cow<'a, str>) -> Option<Self> {
        numbers::literal(literal).map(Self::Scalar)
    }

    #[inline]
    pub(crate) fn spelled_int(number: i32, spelling: &'a str) -> Self {
        Self::Scalar(Scalar {
            value: Value::Integer(number.into()),
            of: Type::Int,
            spelling: Some(spelling.into()),
        })
    }

    /// The bytes of the digits after `0x`.
    pub(crate) fn hex(digits: &str) -> Option<Self> {
        strings::bytes_of_hex(digits).map(Self::Bytes)
    }

    /// How many bytes it has, if it is not of a fixed size.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Text(text) => text.text.len(),
            Self::Bytes(bytes) | Self::Object(Object { bytes, .. }) => bytes.len(),
            _ => 0,
        }
    }

    /// Converts it as the server would. If that is not known, it stays as it is and this is false.
    #[inline]
    pub(crate) fn convert(&mut self, to: &DeclaredType, how: Conversion) -> bool {
        match (&mut *self, to.base) {
            (Self::Null | Self::Refused(_), _) | (_, Type::Unknown | Type::Variant) => true,
            (Self::Scalar(scalar), _) if scalar.of == to.base => true,
            (Self::Text(text), Type::Text) => strings::fit_text(text, to, how),
            _ => self.change_type(to, how),
        }
    }

    fn change_type(&mut self, to: &DeclaredType, how: Conversion) -> bool {
        let converted = match (&mut *self, to.base) {
            (Self::Bytes(bytes), Type::Binary) => return strings::fit_bytes(bytes, to, how),
            (Self::Bytes(_), _) if to.family == Family::Xml => return true,
            (Self::Object(object), _) if object.of == to.base => return true,
            (Self::Object(object), Type::Binary) => {
                Some(Self::Bytes(std::mem::take(&mut object.bytes)))
            }
            (Self::Object(object), Type::Geometry | Type::Geography | Type::HierarchyId) => {
                let name = constructors::name_of(object.of);
                Some(Self::Refused(error!(Malformed, "the value is {name}, and its column is not")))
            }
            (Self::Bytes(bytes), Type::Geometry | Type::Geography | Type::HierarchyId) => {
                Some(Self::object(to.base, std::mem::take(bytes)))
            }
            (Self::Text(text), Type::Geometry | Type::Geography | Type::HierarchyId) => {
                constructors::of_text(to.base, text, how)
            }
            (_, Type::Text) => strings::to_text(self, to, how),
            (_, Type::Binary) => strings::to_bytes(self, to, how),
            (_, Type::Uuid) => strings::to_guid(self).map(Self::Scalar),
            (Self::Bytes(bytes), time) if times::is_time(time) => {
                old_times::from_bytes(bytes, time)
                    .and_then(|stored| times::convert(&stored, time, how))
                    .map(Self::Scalar)
            }
            (_, time) if times::is_time(time) => times::convert(self, time, how).map(Self::Scalar),
            (_, number) => numbers::convert(self, number).map(Self::Scalar),
        };
        converted.map(|converted| *self = converted).is_some()
    }

    /// Copies whatever the value borrows.
    pub(crate) fn into_static(self) -> Known<'static> {
        let owned = |text: Cow<'_, str>| Cow::Owned(text.into_owned());
        match self {
            Self::Null => Known::Null,
            Self::Scalar(Scalar { value, of, spelling }) => {
                Known::Scalar(Scalar { value, of, spelling: spelling.map(owned) })
            }
            Self::Text(Text { text, is_unicode, is_max, is_padded }) => {
                Known::Text(Text { text: owned(text), is_unicode, is_max, is_padded })
            }
            Self::Bytes(bytes) => Known::Bytes(bytes),
            Self::Object(Object { of, bytes, spelling, awaits_make_valid }) => {
                Known::Object(Object {
                    of,
                    bytes,
                    spelling: spelling.map(owned),
                    awaits_make_valid,
                })
            }
            Self::Refused(error) => Known::Refused(error),
        }
    }

    #[inline]
    pub(crate) fn as_value(&self) -> Result<Value<'_>, &Error> {
        Ok(match self {
            Self::Null => Value::Null,
            Self::Scalar(scalar) => scalar.value,
            Self::Text(text) => Value::Text(&text.text),
            Self::Bytes(bytes) | Self::Object(Object { bytes, .. }) => Value::Binary(bytes),
            Self::Refused(error) => return Err(error),
        })
    }
}
