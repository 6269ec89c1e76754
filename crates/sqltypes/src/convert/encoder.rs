//! A format to the server's bytes.

use sqltypes_binxml::{decode_text, from_text};
use sqltypes_core::text::{decode_hex, may_be_geography_srid};
use sqltypes_core::{ErrorKind, Result, bail};
use sqltypes_hierarchyid::HierarchyId;
use sqltypes_spatial::{
    BuildOptions, Curve, Geodetic, Kind, LinearizeOptions, Planar, Shape, ShapeType, Spatial,
    Validity, wkb_has_multi_curve,
};

use super::reshaping::Reshaping;
use super::{Converted, Format, Output, SqlType, Warning};

/// Turns text or WKB into the server's bytes for one type.
#[derive(Clone, Debug)]
pub struct Encoder {
    sql_type: SqlType,
    pub(super) format: Option<Format>,
    options: BuildOptions,
    pub(super) reshaping: Reshaping,
    validity: Validity,
    srid: Option<i32>,
    has_flat_edges: bool,
    bytes: Vec<u8>,
    warnings: Vec<Warning>,
}

#[derive(Clone, Copy)]
enum Input<'a> {
    Text(&'a str),
    Wkb(&'a [u8]),
}

impl Encoder {
    /// An encoder that tells WKT, hex WKB, GeoJSON and GML apart by itself, and takes a hierarchyid as a
    /// path.
    pub fn new(sql_type: SqlType) -> Self {
        let options = BuildOptions::new();
        let validity = Validity::Check;
        Self {
            sql_type,
            format: None,
            options,
            reshaping: Reshaping::default(),
            validity,
            srid: None,
            has_flat_edges: false,
            bytes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The format to read.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` unless the type can be made from that format.
    pub fn format(self, format: Format) -> Result<Self> {
        use Format::{Level, Parent, Srid, Svg, X, Y};
        if matches!(
            self.sql_type.check(format)?,
            Svg | Parent | Level | X | Y | Srid | Format::Validity
        ) {
            bail!(InvalidArgument, "{format} is a format for output only");
        }
        Ok(Self { format: Some(format), ..self })
    }

    /// See [`BuildOptions::srid`].
    #[must_use]
    pub fn srid(self, srid: i32) -> Self {
        Self { options: self.options.srid(srid), srid: Some(srid), ..self }
    }

    /// See [`BuildOptions::validity`].
    #[must_use]
    pub fn validity(self, validity: Validity) -> Self {
        Self { options: self.options.validity(validity), validity, ..self }
    }

    /// See [`BuildOptions::reorient`].
    #[must_use]
    pub fn reorient(mut self, reorient: bool) -> Self {
        self.reshaping.reorient = reorient;
        self
    }

    /// Replaces arcs; see [`Spatial::linearize`].
    #[must_use]
    pub fn linearize(mut self, options: impl Into<LinearizeOptions>) -> Self {
        self.reshaping.linearize = Some(options.into());
        self
    }

    /// Mends each shape that is not valid; see [`Spatial::make_valid`]. A latitude that rounding has
    /// taken past 90 is then brought back.
    #[must_use]
    pub fn make_valid(mut self, make_valid: bool) -> Self {
        self.reshaping.make_valid = make_valid;
        self
    }

    /// Mends each shape that is not valid, and keeps only its polygons.
    #[must_use]
    pub fn make_valid_polygons(mut self, make_valid_polygons: bool) -> Self {
        self.reshaping.make_valid_polygons = make_valid_polygons;
        self
    }

    /// Says that the input's edges are straight lines in longitude and latitude, as GeoJSON's always
    /// are. A geography then gets a warning for an edge that the globe would send the other way.
    #[must_use]
    pub fn flat_edges(self, has_flat_edges: bool) -> Self {
        Self { has_flat_edges, ..self }
    }

    /// The SRID that [`srid`](Self::srid) has set.
    pub fn asked_srid(&self) -> Option<i32> {
        self.srid
    }

    /// The type that it writes.
    pub fn sql_type(&self) -> SqlType {
        self.sql_type
    }

    /// Converts one value from text. WKB comes as hex.
    ///
    /// # Errors
    ///
    /// `Syntax` or `Truncated` if the text is not in the format, and `Malformed`, `OutOfRange`,
    /// `InvalidShape` or `Limit` for a value that the server refuses. `InvalidArgument` if the
    /// text's SRID contradicts the encoder's.
    pub fn encode(&mut self, text: &str) -> Result<Converted<'_>> {
        self.convert(Input::Text(text))
    }

    /// Converts one value from the bytes of a file or a binary column: WKB, or text in UTF-8,
    /// UTF-16 or the encoding that XML declares.
    ///
    /// # Errors
    ///
    /// Those of [`encode`](Self::encode), and `Malformed` for text that does not decode.
    pub fn encode_bytes(&mut self, bytes: &[u8]) -> Result<Converted<'_>> {
        // Text starts with 0 only as big-endian UTF-16, whose second byte is then a character.
        let is_wkb =
            matches!(bytes, [1, ..] | [0, 0 | 0x20 | 0x40 | 0x60 | 0x80 | 0xA0 | 0xC0 | 0xE0, ..]);
        if self.sql_type.is_spatial() && is_wkb && self.format.is_none_or(Format::is_binary) {
            return self.convert(Input::Wkb(bytes));
        }
        let text = decode_text(bytes)?;
        self.encode(if self.sql_type == SqlType::Xml { &text } else { text.trim() })
    }

    fn convert(&mut self, input: Input<'_>) -> Result<Converted<'_>> {
        self.warnings.clear();
        self.bytes = match (self.sql_type, input) {
            (SqlType::HierarchyId, Input::Text(text)) => {
                let node = if self.format == Some(Format::Ltree) {
                    HierarchyId::from_ltree(text)
                } else {
                    text.parse()
                };
                node?.as_bytes().to_vec()
            }
            (SqlType::Xml, Input::Text(text)) => from_text(text)?,
            (SqlType::Geography, _) => return self.spatial::<Geodetic>(input),
            _ => return self.spatial::<Planar>(input),
        };
        Ok(Converted::plain(Output::Binary(&self.bytes)))
    }

    fn spatial<K: Kind>(&mut self, input: Input<'_>) -> Result<Converted<'_>> {
        let format = match input {
            Input::Wkb(_) => Format::Wkb,
            Input::Text(text) => self.format.unwrap_or_else(|| format_of(text)),
        };
        let options = self.build_options()?;
        let built = match input {
            Input::Wkb(bytes) => Spatial::<K>::from_wkb(bytes, options),
            Input::Text(text) if text.trim().eq_ignore_ascii_case("NULL") => {
                return Ok(Converted::NULL);
            }
            Input::Text(text) => self.parse(text, format, options),
        };
        let value = match built {
            Err(error) if error.kind() == ErrorKind::Null => return Ok(Converted::NULL),
            other => other?,
        };
        let became_collection = value.shape_type() == ShapeType::GeometryCollection
            && self.has_multi_curve(input, format);
        let has_flat_edges = self.has_flat_edges || format == Format::GeoJson;
        let goes_the_other_way = K::GEODETIC && has_flat_edges && has_wide_edge(value.shape());
        let value = self.reshaped(value)?;
        let is_invalid = self.validity == Validity::Check && !value.is_marked_valid();
        if is_invalid {
            self.warnings
                .extend(value.validate().err().map(|reason| Warning::NotValid(reason.to_string())));
        }
        let is_inside_out = value.is_inside_out() && value.shape_type() != ShapeType::FullGlobe;
        self.warnings.extend(is_inside_out.then_some(Warning::LargerThanHemisphere));
        self.warnings.extend(became_collection.then_some(Warning::BecameCollection));
        self.warnings.extend(goes_the_other_way.then_some(Warning::WideFlatEdge));
        let remedy = if is_invalid || is_inside_out { self.reshaping.remedy(&value) } else { None };
        let srid = value.srid();
        if self.sql_type == SqlType::Geography && !may_be_geography_srid(srid) {
            self.warnings.push(Warning::UnlistedSrid(srid));
        }
        self.bytes = value.into_bytes();
        Ok(Converted {
            output: Output::Binary(&self.bytes),
            warnings: &self.warnings,
            srid: Some(srid),
            shape: None,
            remedy,
        })
    }

    fn build_options(&self) -> Result<BuildOptions> {
        let options = self.options.reorient(self.reshaping.reorient);
        if !self.reshaping.mends() {
            return Ok(options);
        }
        if self.validity != Validity::Check {
            bail!(
                InvalidArgument,
                "a shape that is made valid gets its validity flag from our check, so that cannot be asserted"
            );
        }
        // Mending makes its own check, and takes an edge from pole to pole, which this one would refuse.
        Ok(options.validity(Validity::Invalid).clamp_latitudes(true))
    }

    fn reshaped<K: Kind>(&mut self, mut value: Spatial<K>) -> Result<Spatial<K>> {
        let tolerance = self.reshaping.linearize.filter(|_| value.has_curves());
        if let Some(tolerance) = tolerance {
            value = value.linearize(tolerance)?;
        }
        if self.reshaping.mends() {
            return self.reshaping.mend(&value, &mut self.warnings);
        }
        // Straight edges may be valid where the arcs were not.
        if tolerance.is_some() && self.validity == Validity::Check {
            value.recheck()
        } else {
            Ok(value)
        }
    }

    /// Whether the input that has just been parsed has a MULTICURVE or a MULTISURFACE.
    fn has_multi_curve(&self, input: Input<'_>, format: Format) -> bool {
        match input {
            Input::Wkb(bytes) => wkb_has_multi_curve(bytes),
            Input::Text(_) if format.is_binary() => wkb_has_multi_curve(&self.bytes),
            // In GML these two names are those of MULTILINESTRING and MULTIPOLYGON.
            Input::Text(_) if matches!(format, Format::GeoJson | Format::Gml) => false,
            Input::Text(wkt) => wkt.split(|it: char| !it.is_ascii_alphabetic()).any(|word| {
                let word = word.to_ascii_uppercase();
                word.starts_with("MULTICURVE") || word.starts_with("MULTISURFACE")
            }),
        }
    }

    fn parse<K: Kind>(
        &mut self,
        text: &str,
        format: Format,
        options: BuildOptions,
    ) -> Result<Spatial<K>> {
        match format {
            Format::GeoJson => Spatial::from_geojson(text, options),
            Format::Gml => Spatial::from_gml(text, options),
            binary if binary.is_binary() => {
                // PostgreSQL prints `bytea` after `\x`.
                decode_hex(
                    text.trim().strip_prefix("\\x").unwrap_or(text.trim()),
                    &mut self.bytes,
                )?;
                Spatial::from_wkb(&self.bytes, options)
            }
            _ => Spatial::from_wkt(text, options),
        }
    }
}

/// The spatial format that a text starts like.
fn format_of(text: &str) -> Format {
    match text.trim_start().as_bytes() {
        [b'<', ..] => Format::Gml,
        [b'{', ..] => Format::GeoJson,
        [b'0' | b'\\', ..] => Format::Wkb,
        _ => Format::Wkt,
    }
}

/// Whether an edge spans more than 180 degrees of longitude. One along a pole has no length.
fn has_wide_edge(shape: Shape<'_>) -> bool {
    let is_wide = |curve: Curve<'_>| {
        curve.coords().zip(curve.coords().skip(1)).any(|(from, to)| {
            let is_along_a_pole = from.y().abs() == 90.0 && from.y() == to.y();
            (to.x() - from.x()).abs() > 180.0 && !is_along_a_pole
        })
    };
    shape.rings().chain(shape.curve()).any(is_wide) || shape.members().any(has_wide_edge)
}
