//! The server's bytes to a format.

use std::io::{Read, Seek, Write};

use sqltypes_binxml::{ReadOptions, Reader, TextOptions, decode_text, from_text, stream_pretty};
use sqltypes_core::internal::push_shortest;
use sqltypes_core::{ErrorKind, Result, bail};
use sqltypes_hierarchyid::HierarchyId;
use sqltypes_spatial::{
    Dialect, GeographyRef, Kind, LinearizeOptions, Planar, ShapeType, Spatial, WriteOptions,
};

use super::geoparquet::GeoColumn;
use super::{Converted, Format, Output, SqlType, Warning};

/// Turns values of one type into one format, reusing its buffers.
#[derive(Clone, Debug)]
pub struct Decoder {
    sql_type: SqlType,
    format: Format,
    xy_only: bool,
    linearize: Option<LinearizeOptions>,
    reorient: bool,
    cut_antimeridian: bool,
    read_options: ReadOptions,
    text_options: TextOptions,
    accepts_text_xml: bool,
    /// Set if the values must fit a column of GeoParquet.
    pub(super) geoparquet: Option<GeoColumn>,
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
            linearize: None,
            reorient: false,
            cut_antimeridian: false,
            read_options: ReadOptions::new(),
            text_options: TextOptions::new(),
            accepts_text_xml: false,
            geoparquet: None,
            text: String::new(),
            bytes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The format to write. Fails unless the type has it.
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
    pub fn linearize(self, options: impl Into<LinearizeOptions>) -> Self {
        Self { linearize: Some(options.into()), ..self }
    }

    /// Makes each geography polygon the smaller side of its rings; see [`Spatial::reorient`].
    #[must_use]
    pub fn reorient(self, reorient: bool) -> Self {
        Self { reorient, ..self }
    }

    /// Cuts geography so that a flat map shows it rightly; see [`Spatial::cut_antimeridian`].
    #[must_use]
    pub fn cut_antimeridian(self, cut_antimeridian: bool) -> Self {
        Self { cut_antimeridian, ..self }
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

    /// Whether an option makes another shape of a shape.
    #[doc(hidden)]
    pub fn changes_shapes(&self) -> bool {
        self.sql_type.is_spatial()
            && (self.xy_only || self.reorient || self.cut_antimeridian || self.linearize.is_some())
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

    /// Converts one Binary XML document without holding it in memory.
    #[doc(hidden)]
    pub fn stream_xml(&self, source: impl Read, sink: impl Write) -> Result<Vec<Warning>> {
        let reader = Reader::from_reader(source, self.read_options);
        Ok(Warning::of_losses(reader.stream_text_noting_losses(sink, self.text_options)?).collect())
    }

    /// Whether `stream_xml` would hold the whole text, where `stream_xml_twice` does not.
    #[doc(hidden)]
    pub fn indents(&self) -> bool {
        self.text_options.is_pretty()
    }

    /// Indents one Binary XML document, which it reads twice.
    #[doc(hidden)]
    pub fn stream_xml_twice(
        &self,
        file: impl Read + Seek,
        sink: impl Write,
    ) -> Result<Vec<Warning>> {
        Ok(Warning::of_losses(stream_pretty(file, sink, self.read_options, self.text_options)?)
            .collect())
    }

    fn converted(&self, srid: Option<i32>) -> Converted<'_> {
        let output = if self.format.is_binary() {
            Output::Binary(&self.bytes)
        } else {
            Output::Text(&self.text)
        };
        Converted { output, warnings: &self.warnings, srid }
    }

    fn spatial<K: Kind>(
        &mut self,
        bytes: &[u8],
        write: impl Fn(&mut Self, &Spatial<K, &[u8]>) -> Result<()>,
    ) -> Result<Converted<'_>> {
        let Some(value) = Spatial::<K, &[u8]>::from_nullable_bytes(bytes)? else {
            return Ok(Converted::NULL);
        };
        if matches!(self.format, Format::X | Format::Y | Format::Srid) {
            let output = self.number(&value)?;
            return Ok(Converted { output, warnings: &[], srid: Some(value.srid()) });
        }
        let mut changed = self.reorient.then(|| value.reorient()).transpose()?;
        if let Some(options) = self.linearize {
            let linearized =
                changed.map_or_else(|| value.linearize(options), |it| it.linearize(options));
            changed = Some(linearized?);
        }
        match changed {
            Some(changed) => write(self, &Spatial::from_bytes(changed.as_bytes())?)?,
            None => write(self, &value)?,
        }
        Ok(self.converted(Some(value.srid())))
    }

    fn number<K: Kind>(&mut self, value: &Spatial<K, &[u8]>) -> Result<Output<'_>> {
        let (format, shape_type) = (self.format, value.shape_type());
        match value.coord() {
            _ if format == Format::Srid => return Ok(Output::Integer(value.srid())),
            Some(at) => {
                push_shortest(&mut self.text, if format == Format::X { at.x() } else { at.y() })
            }
            None if shape_type == ShapeType::Point => return Ok(Output::Null),
            None => {
                bail!(Unrepresentable, "only a POINT has one {format}, and this is a {shape_type}")
            }
        }
        Ok(Output::Text(&self.text))
    }

    fn write_geography(&mut self, value: &GeographyRef<'_>) -> Result<()> {
        let is_inside_out = value.is_inside_out();
        let is_geojson = self.format == Format::GeoJson;
        let crosses = (is_geojson || self.cut_antimeridian) && value.crosses_antimeridian();
        if self.cut_antimeridian && (crosses || is_inside_out) {
            return self.write_spatial(&value.cut_antimeridian()?);
        }
        self.write_spatial(value)?;
        if !matches!(
            self.format,
            Format::MssqlWkt | Format::MssqlWkb | Format::Gml | Format::Validity
        ) {
            let keeps_order = !is_geojson && self.format != Format::Svg;
            self.warnings.extend(is_inside_out.then_some(Warning::HemisphereNotShown));
            self.warnings.extend(crosses.then_some(Warning::CrossesAntimeridian));
            self.warnings.extend(
                (keeps_order && value.lists_a_hole_first()).then_some(Warning::HoleBeforeShell),
            );
        }
        Ok(())
    }

    fn write_spatial<K: Kind>(&mut self, value: &Spatial<K, impl AsRef<[u8]>>) -> Result<()> {
        if let Some(column) = &mut self.geoparquet {
            column.add(value, self.xy_only)?;
            self.warnings
                .extend((value.has_m() && !self.xy_only).then_some(Warning::MeasuresNotStandard));
        }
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
        let (read_options, text_options) = (self.read_options, self.text_options);
        let print = |bytes: &[u8], out: &mut String| {
            Reader::with_options(bytes, read_options).write_text_noting_losses(out, text_options)
        };
        match (print(bytes, &mut self.text), self.accepts_text_xml) {
            (Err(error), true) if error.kind() == ErrorKind::TextXml => {
                let in_text =
                    |error: crate::Error| error.with_hint("the bytes are text XML, not Binary XML");
                let text = decode_text(bytes).map_err(in_text)?;
                // Parsing it shows text that an export has cut short.
                print(&from_text(&text).map_err(in_text)?, &mut self.text)?;
                if !text_options.is_pretty() {
                    text.as_ref().clone_into(&mut self.text);
                }
                self.warnings.push(Warning::TextXml);
                Ok(())
            }
            (losses, _) => losses.map(|losses| self.warnings.extend(Warning::of_losses(losses))),
        }
    }
}
