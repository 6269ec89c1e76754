//! The server's bytes to a format.

use std::io::{Read, Seek, Write};

use sqltypes_binxml::{ReadOptions, Reader, TextOptions, decode_text, from_text};
use sqltypes_core::text::push_shortest;
use sqltypes_core::{ErrorKind, Result, bail};
use sqltypes_hierarchyid::HierarchyId;
use sqltypes_spatial::{
    Dialect, GeographyRef, Kind, LinearizeOptions, Planar, ShapeType, Spatial, WriteOptions,
};

use super::reshaping::{Remedy, Reshaping};
use super::{Converted, Encoder, Format, Output, ShapeFacts, SqlType, Warning};

/// An empty document is its header alone.
const XML_HEADER_BYTES: usize = 5;

/// Turns values of one type into one format, reusing its buffers.
#[derive(Clone, Debug)]
pub struct Decoder {
    sql_type: SqlType,
    format: Format,
    xy_only: bool,
    reshaping: Reshaping,
    cut_antimeridian: bool,
    shells_first: bool,
    read_options: ReadOptions,
    text_options: TextOptions,
    accepts_text_xml: bool,
    describes_shapes: bool,
    warns_of_invalid: bool,
    facts: Option<ShapeFacts>,
    remedy: Option<Remedy>,
    text: String,
    bytes: Vec<u8>,
    warnings: Vec<Warning>,
}

impl Decoder {
    /// A decoder to the type's default format.
    pub fn new(sql_type: SqlType) -> Self {
        Self {
            sql_type,
            format: sql_type.formats()[0],
            xy_only: false,
            reshaping: Reshaping::default(),
            cut_antimeridian: false,
            shells_first: false,
            read_options: ReadOptions::new(),
            text_options: TextOptions::new(),
            accepts_text_xml: false,
            describes_shapes: false,
            warns_of_invalid: false,
            facts: None,
            remedy: None,
            text: String::new(),
            bytes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The format to write.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` unless the type has that format.
    pub fn format(self, format: Format) -> Result<Self> {
        Ok(Self { format: self.sql_type.check(format)?, ..self })
    }

    /// Whether to drop Z and M.
    #[must_use]
    pub fn xy_only(self, xy_only: bool) -> Self {
        Self { xy_only, ..self }
    }

    /// Replaces arcs; see [`Spatial::linearize`].
    #[must_use]
    pub fn linearize(mut self, options: impl Into<LinearizeOptions>) -> Self {
        self.reshaping.linearize = Some(options.into());
        self
    }

    /// Makes each geography polygon the smaller side of its rings; see [`Spatial::reorient`].
    #[must_use]
    pub fn reorient(mut self, reorient: bool) -> Self {
        self.reshaping.reorient = reorient;
        self
    }

    /// Mends each shape that is not valid; see [`Spatial::make_valid`].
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

    /// Cuts geography so that a flat map shows it rightly; see [`Spatial::cut_antimeridian`].
    #[must_use]
    pub fn cut_antimeridian(self, cut_antimeridian: bool) -> Self {
        Self { cut_antimeridian, ..self }
    }

    /// Whether a geography polygon that lists a hole before its shell is written with the shell
    /// first, as other programs expect. Without this it gets [`Warning::HoleBeforeShell`].
    #[must_use]
    pub fn shells_first(self, shells_first: bool) -> Self {
        Self { shells_first, ..self }
    }

    /// How Binary XML is read and printed.
    #[must_use]
    pub fn xml_options(self, read_options: ReadOptions, text_options: TextOptions) -> Self {
        Self { read_options, text_options, ..self }
    }

    /// Whether to take bytes that are text XML, as a driver or a cast to `varbinary` gives them.
    /// They come out as that text, with a warning; without this they are an error.
    ///
    /// ```
    /// use sqltypes::{Decoder, Output, SqlType};
    ///
    /// let mut decoder = Decoder::new(SqlType::Xml).accept_text_xml(true);
    /// assert_eq!(decoder.decode(b"\xFF\xFE<\0a\0/\0>\0")?.output, Output::Text("<a/>"));
    /// # Ok::<(), sqltypes::Error>(())
    /// ```
    #[must_use]
    pub fn accept_text_xml(self, accepts_text_xml: bool) -> Self {
        Self { accepts_text_xml, ..self }
    }

    /// Whether each decoded shape comes with its [`ShapeFacts`].
    #[must_use]
    pub fn describe_shapes(self, describes_shapes: bool) -> Self {
        Self { describes_shapes, facts: None, ..self }
    }

    /// Whether a shape that is stored as not valid gets [`Warning::NotValid`], with the reason.
    #[must_use]
    pub fn warn_of_invalid(self, warns_of_invalid: bool) -> Self {
        Self { warns_of_invalid, ..self }
    }

    /// Whether an option changes a shape's coordinates or rings, or indents XML.
    pub fn changes_values(&self) -> bool {
        match self.sql_type {
            SqlType::Geometry | SqlType::Geography => {
                self.xy_only || self.cut_antimeridian || self.reshaping.changes_shapes()
            }
            SqlType::Xml => self.text_options.is_pretty(),
            SqlType::HierarchyId => false,
        }
    }

    /// Whether it would change values in a way that this encoder does not.
    #[doc(hidden)]
    pub fn changes_more_than(&self, encoder: &Encoder) -> bool {
        let mut rest = self.clone().reorient(false);
        if encoder.reshaping.mends() {
            rest = rest.make_valid(false).make_valid_polygons(false);
        }
        if encoder.reshaping.linearize.is_some() {
            rest.reshaping.linearize = None;
        }
        rest.changes_values()
    }

    /// The type that it reads.
    pub fn sql_type(&self) -> SqlType {
        self.sql_type
    }

    /// The format that it writes.
    pub fn output_format(&self) -> Format {
        self.format
    }

    /// Converts one value.
    ///
    /// # Errors
    ///
    /// The kinds that the type's own `from_bytes` or `to_text` gives for bad bytes, and
    /// `Unrepresentable` if the format cannot hold the value.
    pub fn decode(&mut self, bytes: &[u8]) -> Result<Converted<'_>> {
        self.text.clear();
        self.bytes.clear();
        self.warnings.clear();
        match self.sql_type {
            SqlType::Geometry => {
                self.spatial::<Planar>(bytes, |this, value| this.write_spatial(value))
            }
            SqlType::Geography => self.spatial(bytes, Self::write_geography),
            SqlType::HierarchyId => self.hierarchyid(bytes).map(Converted::plain),
            SqlType::Xml => self.xml(bytes).map(|()| self.converted(None)),
        }
    }

    /// Converts one Binary XML document as it is read, and gives its warnings. Indented text is held
    /// in memory until its end; [`stream_xml_file`](Self::stream_xml_file) does not do that.
    ///
    /// # Errors
    ///
    /// Those of [`Reader::stream_text`].
    pub fn stream_xml(&self, source: impl Read, sink: impl Write) -> Result<Vec<Warning>> {
        let reader = Reader::from_reader(source, self.read_options);
        let losses = reader.stream_text_noting_losses(sink, self.text_options)?;
        Ok(warnings_of(losses.carriage_return, losses.namespace))
    }

    /// Converts a Binary XML document that is a whole file, in bounded memory. To be indented it is
    /// read twice.
    ///
    /// # Errors
    ///
    /// Those of [`Reader::stream_text`].
    pub fn stream_xml_file(
        &self,
        file: impl Read + Seek,
        sink: impl Write,
    ) -> Result<Vec<Warning>> {
        if !self.text_options.is_pretty() {
            return self.stream_xml(file, sink);
        }
        let losses = Reader::stream_pretty(file, sink, self.read_options, self.text_options)?;
        Ok(warnings_of(losses.carriage_return, losses.namespace))
    }

    fn converted(&self, srid: Option<i32>) -> Converted<'_> {
        let output = if self.format.is_binary() {
            Output::Binary(&self.bytes)
        } else {
            Output::Text(&self.text)
        };
        Converted {
            output,
            warnings: &self.warnings,
            srid,
            shape: self.facts.as_ref(),
            remedy: self.remedy,
        }
    }

    fn spatial<K: Kind>(
        &mut self,
        bytes: &[u8],
        write: impl Fn(&mut Self, &Spatial<K, &[u8]>) -> Result<()>,
    ) -> Result<Converted<'_>> {
        let Some(value) = Spatial::<K, &[u8]>::from_nullable_bytes(bytes)? else {
            return Ok(Converted::NULL);
        };
        self.remedy = None;
        if self.warns_of_invalid && !value.is_marked_valid() && !self.reshaping.mends() {
            self.remedy = self.reshaping.remedy(&value);
            let reason = value.validate().err().map(|reason| reason.to_string());
            self.warnings.push(Warning::NotValid(
                reason.unwrap_or_else(|| "its validity flag is clear".into()),
            ));
        }
        if matches!(self.format, Format::X | Format::Y | Format::Srid) {
            self.describe(&value);
            let output = number(&value, self.format, &mut self.text)?;
            return Ok(Converted {
                output,
                warnings: &self.warnings,
                srid: Some(value.srid()),
                shape: self.facts.as_ref(),
                remedy: self.remedy,
            });
        }
        if self.reshaping.changes_shapes() {
            let changed = self.reshaped(&value)?;
            write(self, &Spatial::from_bytes(changed.as_bytes())?)?;
        } else {
            write(self, &value)?;
        }
        Ok(self.converted(Some(value.srid())))
    }

    fn reshaped<K: Kind>(&mut self, value: &Spatial<K, &[u8]>) -> Result<Spatial<K>> {
        let mut changed =
            if self.reshaping.reorient { value.reorient()? } else { value.clone().into_owned() };
        if let Some(options) = self.reshaping.linearize {
            changed = changed.linearize(options)?;
        }
        if self.reshaping.mends() {
            changed = self.reshaping.mend(&changed, &mut self.warnings)?;
        }
        Ok(changed)
    }

    fn describe<K: Kind>(&mut self, value: &Spatial<K, impl AsRef<[u8]>>) {
        if self.describes_shapes {
            self.facts = Some(ShapeFacts::of(value, self.xy_only));
        }
    }

    fn write_geography(&mut self, value: &GeographyRef<'_>) -> Result<()> {
        let is_inside_out = value.is_inside_out();
        let is_geojson = self.format == Format::GeoJson;
        let crosses = (is_geojson || self.cut_antimeridian) && value.crosses_antimeridian();
        if self.cut_antimeridian && (crosses || is_inside_out) {
            return self.write_spatial(&value.cut_antimeridian()?);
        }
        if self.shells_first && value.lists_a_hole_first() {
            self.write_spatial(&value.with_shells_first()?)?;
        } else {
            self.write_spatial(value)?;
        }
        if !matches!(
            self.format,
            Format::MssqlWkt | Format::MssqlWkb | Format::Gml | Format::Validity
        ) {
            let keeps_order = !is_geojson && self.format != Format::Svg && !self.shells_first;
            if is_inside_out {
                self.warnings.push(Warning::HemisphereNotShown);
                self.remedy = self.reshaping.remedy(value);
            }
            if crosses {
                self.warnings.push(Warning::CrossesAntimeridian);
            }
            if keeps_order && value.lists_a_hole_first() {
                self.warnings.push(Warning::HoleBeforeShell);
            }
        }
        Ok(())
    }

    fn write_spatial<K: Kind>(&mut self, value: &Spatial<K, impl AsRef<[u8]>>) -> Result<()> {
        self.describe(value);
        let dialect = match self.format {
            Format::Ewkt | Format::Ewkb => Dialect::Extended,
            Format::MssqlWkt | Format::MssqlWkb => Dialect::SqlServer,
            _ => Dialect::Iso,
        };
        let options = WriteOptions::new().dialect(dialect).xy_only(self.xy_only);
        match self.format {
            Format::Gml => {
                self.text = value.to_gml();
                self.warnings.extend(
                    ((value.has_z() || value.has_m()) && !self.xy_only)
                        .then_some(Warning::OrdinatesDropped),
                );
            }
            Format::Validity => match value.validate() {
                Ok(()) => self.text.push_str("valid"),
                Err(reason) => self.text.push_str(reason.message()),
            },
            Format::Svg => value.write_svg(&mut self.text)?,
            Format::GeoJson => {
                value.write_geojson(&mut self.text, options)?;
                self.warnings
                    .extend((value.srid() != 4326).then(|| Warning::NotWgs84(value.srid())));
                self.warnings
                    .extend((value.has_m() && !self.xy_only).then_some(Warning::MeasuresDropped));
            }
            binary if binary.is_binary() => value.write_wkb(&mut self.bytes, options)?,
            _ => value.write_wkt(&mut self.text, options),
        }
        Ok(())
    }

    fn hierarchyid(&mut self, bytes: &[u8]) -> Result<Output<'_>> {
        let node = HierarchyId::from_bytes(bytes)?;
        match self.format {
            Format::Level => return Ok(Output::Integer(node.level() as i32)),
            Format::Ltree => node.write_ltree(&mut self.text)?,
            Format::Parent => match node.parent() {
                Some(parent) => parent.write_path(&mut self.text),
                None => return Ok(Output::Null),
            },
            _ => node.write_path(&mut self.text),
        }
        Ok(Output::Text(&self.text))
    }

    fn xml(&mut self, bytes: &[u8]) -> Result<()> {
        let read_options = self.read_options;
        let text_options = self.text_options;
        let print = |bytes: &[u8], out: &mut String| {
            Reader::with_options(bytes, read_options).write_text_noting_losses(out, text_options)
        };
        match (print(bytes, &mut self.text), self.accepts_text_xml) {
            (Err(error), true) if error.kind() == ErrorKind::TextXml => {
                let in_text =
                    |error: crate::Error| error.explained("the bytes are text XML, not Binary XML");
                let text = decode_text(bytes).map_err(in_text)?;
                // Parsing it shows text that an export has cut short.
                print(&from_text(&text).map_err(in_text)?, &mut self.text)?;
                if !text_options.is_pretty() {
                    text.as_ref().clone_into(&mut self.text);
                }
                self.warnings.push(Warning::TextXml);
                Ok(())
            }
            (losses, _) => {
                let losses = losses?;
                self.warnings.extend(warnings_of(losses.carriage_return, losses.namespace));
                if bytes.len() > XML_HEADER_BYTES && has_no_content(&self.text) {
                    self.warnings.push(Warning::NoXmlContent);
                }
                Ok(())
            }
        }
    }
}

/// A shape's SRID, or a point's x or y, whose digits go into `text`.
fn number<'a, K: Kind>(
    value: &Spatial<K, &[u8]>,
    format: Format,
    text: &'a mut String,
) -> Result<Output<'a>> {
    if format == Format::Srid {
        return Ok(Output::Integer(value.srid()));
    }
    match (value.coord(), value.shape_type()) {
        (Some(at), _) => push_shortest(text, if format == Format::X { at.x() } else { at.y() }),
        (None, ShapeType::Point) => return Ok(Output::Null),
        (None, other) => {
            bail!(Unrepresentable, "only a POINT has one {format}, and this is a {other}")
        }
    }
    Ok(Output::Text(text))
}

/// Whether XML has nothing but perhaps a declaration.
fn has_no_content(text: &str) -> bool {
    let after_declaration = text.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    text.is_empty() || after_declaration.is_some_and(|(_, rest)| rest.trim().is_empty())
}

fn warnings_of(loses_carriage_return: bool, loses_namespace: bool) -> Vec<Warning> {
    let carriage_return = loses_carriage_return.then_some(Warning::CarriageReturnLost);
    let namespace = loses_namespace.then_some(Warning::NamespaceLost);
    carriage_return.into_iter().chain(namespace).collect()
}
