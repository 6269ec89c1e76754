//! What bytes or text look like, for the guesses about a column or a pasted value.

use sqltypes_core::ErrorKind;

use crate::SqlType;
use crate::spatial::{GeographyRef, GeometryRef};

/// How the keywords of WKT begin.
const WKT_STARTS: [&str; 8] =
    ["POINT", "LINESTRING", "POLYGON", "MULTI", "GEOMETRYC", "CIRCULAR", "COMPOUND", "CURVE"];
const GML_MARKS: [&str; 3] =
    ["\"http://www.opengis.net/gml", "'http://www.opengis.net/gml", "<FullGlobe "];

/// The methods here serve the guesses of `sqltypes-table`.
#[doc(hidden)]
impl SqlType {
    /// Whether the bytes are a good value of this type.
    pub fn takes(self, bytes: &[u8]) -> bool {
        match self {
            Self::Geometry => GeometryRef::from_bytes(bytes).is_ok(),
            Self::Geography => GeographyRef::from_bytes(bytes).is_ok(),
            Self::HierarchyId => crate::HierarchyId::from_bytes(bytes).is_ok(),
            Self::Xml => match crate::binxml::Reader::new(bytes).version() {
                Err(error) => error.kind() == ErrorKind::TextXml,
                Ok(_) => true,
            },
        }
    }

    /// The type whose text this looks like. Any shape counts as geometry.
    pub fn of_text(text: &str) -> Option<Self> {
        let is_geojson = text.starts_with('{')
            && ["\"coordinates\"", "\"geometr"].iter().any(|key| text.contains(key));
        let is_gml = text.starts_with('<') && GML_MARKS.iter().any(|mark| text.contains(mark));
        if is_wkt(text) || is_geojson || is_gml {
            return Some(Self::Geometry);
        }
        let is_between_slashes = text.starts_with('/') && text.ends_with('/');
        if is_between_slashes && text.bytes().all(|byte| b"/.-0123456789".contains(&byte)) {
            return Some(Self::HierarchyId);
        }
        let is_markup = text.starts_with('<') && text.ends_with('>');
        (is_markup && !text.starts_with("<Buffer")).then_some(Self::Xml)
    }
}

fn is_wkt(text: &str) -> bool {
    let length = text.bytes().take(24).take_while(u8::is_ascii_alphabetic).count();
    let (word, rest) = text.split_at(length);
    match word.to_ascii_uppercase().as_str() {
        "FULLGLOBE" => true,
        "SRID" => rest.starts_with('='),
        word => {
            let is_keyword = WKT_STARTS.iter().any(|start| word.starts_with(start));
            is_keyword && rest.starts_with([' ', '(', '\r', '\n'])
        }
    }
}
