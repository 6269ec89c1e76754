//! The conversion of one output column, or of a field inside one.

use std::borrow::Cow;
use std::sync::Arc;

use sqltypes::{
    Cell, CellConverter, Converted, Direction, Encoder, Format, Result, Settings, SqlType,
};
use sqltypes_arrow::Converter;
use sqltypes_core::bail;
use sqltypes_core::declared::Family;
use sqltypes_table_batch::batch::cells::Cells;
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::{Field, Role, geoarrow_property, is_geoarrow};
use sqltypes_table_batch::batch::nested;
use sqltypes_table_batch::needs::{Polygons, ShapeRules};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::schema::Conversion;

use crate::mapping::Mapping;
use crate::settings::OnInvalid;
use crate::shape_rules;

#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) column: usize,
    pub(crate) path: Vec<String>,
    converter: CellConverter,
    route: Route,
    /// The field that it reads, which may have one of GeoArrow's own encodings.
    input: Arc<arrow_schema::Field>,
    /// What the output demands of these shapes, and its name for messages.
    rules: Option<(ShapeRules, &'static str)>,
    /// The SRID of the first good value, where all must have the same.
    srid: Option<i32>,
}

/// What is wanted of an input column, or of a field inside it.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub(crate) source: usize,
    pub(crate) path: &'a [String],
    pub(crate) sql_type: SqlType,
    pub(crate) format: Option<Format>,
}

/// Which way the values go.
#[derive(Clone, Copy, PartialEq)]
enum Route {
    /// To a format.
    Decode,
    /// From a format to the server's bytes.
    Encode,
    /// To the server's bytes, which most cells are already.
    Check,
}

impl Step {
    /// The step for the column that is added to `mapping` next. `earlier` are the steps before it.
    pub(crate) fn new(wanted: Wanted<'_>, mapping: &Mapping, earlier: &[Self]) -> Result<Self> {
        let Mapping { settings, needs, .. } = mapping;
        let Wanted { path, sql_type, .. } = wanted;
        let field = &mapping.inputs[wanted.source];
        if let Some(known) = field.sql_type().filter(|known| *known != sql_type && path.is_empty())
        {
            bail!(InvalidArgument, "the input says that it is {known}, not {sql_type}");
        }
        let input = nested::inner_field(&field.arrow, path).unwrap_or(&field.arrow);
        let route = route(wanted, is_geoarrow(input), mapping);
        let mut encoder = encoder(sql_type, field, input, mapping)?;
        let mut decoder = (settings.decoder_for)(sql_type);
        let server_mends = needs.mends_shapes && route != Route::Decode && path.is_empty();
        if settings.on_invalid == Some(OnInvalid::MakeValid) && !server_mends {
            encoder = encoder.make_valid(true);
            decoder = decoder.make_valid(true);
        }
        let mut rules = None;
        let converter = match route {
            Route::Encode if decoder.changes_more_than(&encoder) => {
                bail!(
                    InvalidArgument,
                    "the options for decoding do not apply to a column that is encoded"
                )
            }
            Route::Encode => match wanted.format {
                Some(format) => encoder.clone().format(format)?.into(),
                None => encoder.clone().into(),
            },
            Route::Check => CellConverter::checking(decoder)?,
            Route::Decode => {
                let format =
                    wanted.format.unwrap_or_else(|| default_format(wanted, mapping, earlier));
                rules = needs.shape_rules.filter(|rules| rules.format == format && path.is_empty());
                let mut decoder = decoder.format(format)?.describe_shapes(rules.is_some());
                if rules.is_some_and(|rules| rules.polygons != Polygons::AsStored) {
                    decoder = decoder.shells_first(true);
                }
                decoder.into()
            }
        };
        let holds_a_format = is_geoarrow(input)
            || mapping.point(wanted.source).is_some()
            || sql_type == SqlType::Xml
                && field.is_declared_as(Family::Xml)
                && field.sql_type().is_none();
        let mut converter = match route {
            Route::Encode => converter,
            _ => converter.with_encoder(encoder, holds_a_format),
        };
        converter = converter.empty_is_root(settings.empty_is_root);
        if let Some(base64) = settings.base64 {
            converter = converter.base64(base64);
        }
        Ok(Self {
            column: mapping.columns.len(),
            path: path.into(),
            converter,
            route,
            input: Arc::new(input.clone()),
            rules: rules.map(|rules| (rules, needs.name)),
            srid: None,
        })
    }

    pub(crate) fn conversion(&self) -> Conversion {
        Conversion { sql_type: self.converter.sql_type(), format: self.converter.output_format() }
    }

    /// The Arrow field of its results.
    pub(crate) fn field(&self) -> arrow_schema::Field {
        Converter::field_for("", &self.converter, self.srid)
    }

    pub(crate) fn encodes(&self) -> bool {
        self.route == Route::Encode
    }

    pub(crate) fn describes_shapes(&self) -> bool {
        self.rules.is_some()
    }

    pub(crate) fn uses(&self, option: OptionName) -> bool {
        let sql_type = self.converter.sql_type();
        match option {
            OptionName::Base64 => !self.converter.reads_formats(),
            OptionName::Shapes => sql_type.is_spatial() && self.route == Route::Decode,
            OptionName::OnInvalid => sql_type.is_spatial(),
            OptionName::EmptyIsRoot => sql_type == SqlType::HierarchyId,
            _ => false,
        }
    }

    pub(crate) fn uses_for_values(&self, name: &str) -> bool {
        let applies = |direction| Settings::applies(name, direction, self.converter.sql_type());
        // A column that has had only NULLs may yet turn out to be text.
        let may_encode = self.converter.reads_formats() || self.converter.lacks_spelling();
        let is_for_decoder = applies(Direction::Decode) && !self.encodes();
        is_for_decoder || applies(Direction::Encode) && may_encode
    }

    /// The cells that it converts, of the values that its column is made from.
    pub(crate) fn cells_of<'a>(&self, values: &'a Values) -> Result<Cow<'a, Cells>> {
        if self.path.is_empty() {
            return self.as_cells(values);
        }
        Ok(Cow::Owned(self.as_cells(&nested::inner(values, &self.path)?)?.into_owned()))
    }

    fn as_cells<'a>(&self, values: &'a Values) -> Result<Cow<'a, Cells>> {
        if let Values::Arrow(array) = values
            && let Some(wkb) = Converter::as_wkb(&self.input, array)?
        {
            return Ok(Cow::Owned(Values::Arrow(Arc::new(wkb)).cells()?.into_owned()));
        }
        values.cells()
    }

    fn lacks_srid(&self) -> bool {
        self.srid.is_none() && self.rules.is_some_and(|(rules, _)| !rules.allows_mixed_srids)
    }

    pub(crate) fn is_unsettled(&self) -> bool {
        self.converter.lacks_spelling() || self.lacks_srid()
    }

    /// How many of these cells have values, if any cell's meaning depends on what is not settled.
    pub(crate) fn values_waiting(&self, cells: &Cells) -> Option<usize> {
        let waits = cells.present().any(|cell| self.converter.needs_spelling(cell));
        waits.then(|| cells.present().filter(|cell| cell.has_content()).count())
    }

    pub(crate) fn settle(&mut self, sample: &[Cow<'_, Cells>]) {
        let cells = || sample.iter().flat_map(|cells| cells.present());
        self.converter.look_ahead(cells());
        if self.lacks_srid() {
            self.srid = cells().find_map(|cell| self.convert(cell).ok()?.srid);
        }
    }

    #[inline(always)]
    pub(crate) fn convert(&mut self, cell: Cell<'_>) -> Result<Converted<'_>> {
        let Some((rules, output)) = self.rules else { return self.converter.convert(cell) };
        let converted = self.converter.convert(cell)?;
        if let Some(shape) = converted.shape {
            shape_rules::check(rules, shape, &converted, output, self.srid)?;
        }
        Ok(converted)
    }
}

fn route(wanted: Wanted<'_>, is_from_gis: bool, mapping: &Mapping) -> Route {
    // The server takes xml only as text.
    let stays_stored = mapping.needs.takes_stored_bytes
        && wanted.format.is_none()
        && wanted.sql_type != SqlType::Xml;
    let is_declared = mapping.inputs[wanted.source].sql_type().is_some();
    match (mapping.settings.encodes, stays_stored) {
        (false, false) => Route::Decode,
        _ if is_declared && wanted.sql_type == SqlType::Xml => Route::Decode,
        _ if is_declared => Route::Check,
        (false, true) if !is_from_gis => Route::Check,
        _ => Route::Encode,
    }
}

/// The encoder for cells that hold a format, with what their field says of its coordinates.
fn encoder(
    sql_type: SqlType,
    field: &Field,
    input: &arrow_schema::Field,
    mapping: &Mapping,
) -> Result<Encoder> {
    let encoder = Converter::encoder_for(input, (mapping.settings.encoder_for)(sql_type))?;
    // Features that name no CRS are in longitude and latitude.
    let is_unnamed = field.role == Role::FeatureShape && geoarrow_property(input, "crs").is_null();
    if is_unnamed && mapping.needs.converts_gis_shapes && encoder.asked_srid().is_none() {
        return Ok(encoder.srid(4326));
    }
    Ok(encoder)
}

fn default_format(wanted: Wanted<'_>, mapping: &Mapping, earlier: &[Step]) -> Format {
    let needs = &mapping.needs;
    let is_taken = |format| {
        earlier.iter().any(|step| step.path.is_empty() && step.conversion().format == Some(format))
    };
    match wanted.sql_type {
        other if !wanted.path.is_empty() => other.formats()[0],
        SqlType::HierarchyId => needs.node_format,
        shape if shape.is_spatial() => {
            let main_format = needs.main_shape_format.filter(|it| !is_taken(*it));
            main_format.or(mapping.settings.shapes).unwrap_or(needs.shape_format)
        }
        other => other.formats()[0],
    }
}
