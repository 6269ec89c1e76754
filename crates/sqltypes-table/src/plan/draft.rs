//! Making the plan, from what is asked, what the source knows, and what its first rows show.

use std::collections::HashSet;
use std::sync::Arc;

use arrow_schema::DataType;
use sqltypes::cell::{Action, CellConverter, Spelling};
use sqltypes::{Decoder, Encoder, Format, Result, SqlType};
use sqltypes_arrow::Converter;
use sqltypes_core::internal::excerpt;
use sqltypes_core::{bail, error};

use super::{Layout, Plan, Planned, Step, detect, points};
use crate::batch::Batch;
use crate::batch::cells::Kind;
use crate::batch::field::{Field, find_column, is_geoarrow};
use crate::batch::nested;
use crate::event::Event;
use crate::form::Form;
use crate::options::Options;
use crate::request::Column;
use crate::source::Source;

/// What a table is read for.
#[derive(Clone, Copy)]
pub(crate) struct Purpose {
    /// `None` for Arrow batches.
    pub(crate) form: Option<Form>,
    /// Then a request for a column that this table lacks is meant for another.
    pub(crate) is_one_of_many: bool,
}

/// A request, with its input column and the path inside that.
type Placed<'a> = (&'a Column, usize, Vec<String>);

/// `inferred` has a type for some of the source's columns, or is empty.
pub(crate) fn draft(
    source: &Source,
    sample: &[&Batch],
    inferred: &[Option<DataType>],
    purpose: Purpose,
    options: &Options,
) -> Result<Plan> {
    let mut layout = Layout {
        options: options.clone(),
        form: purpose.form,
        name: source.name.clone(),
        inputs: source.fields.clone(),
        points: Vec::new(),
        columns: Vec::new(),
        geometry: None,
        has_header: source.has_header,
        doubtful_line: source.doubtful_line,
    };
    for [name, x, y] in &options.points {
        if source.fields.iter().any(|it| it.name() == name) {
            bail!(
                InvalidArgument,
                "there is a column {} already; give the point another name",
                excerpt(name)
            );
        }
        layout.points.push([find_column(&source.fields, x)?, find_column(&source.fields, y)?]);
        layout.inputs.push(Field {
            unconvertible: Some((Kind::Opaque, points::NOT_NUMBERS)),
            ..Field::text(name)
        });
    }
    let placed = options.columns.iter().map(|request| place(request, &layout.inputs, sample));
    let requests: Vec<_> =
        placed.filter(|it| it.is_ok() || !purpose.is_one_of_many).collect::<Result<_>>()?;
    let mut steps = Vec::new();
    for index in 0..layout.inputs.len() {
        let inferred = inferred.get(index).cloned().flatten();
        add_column(&mut layout, &mut steps, index, &requests, sample, inferred)?;
    }
    if layout.form == Some(Form::GeoJson) {
        let is_passed = |column: usize| steps.iter().all(|step| step.column != column);
        let as_it_is = (0..layout.columns.len())
            .find(|&it| is_passed(it) && layout.inputs[layout.columns[it].source].is_geojson());
        layout.geometry = layout.geometry.or(as_it_is);
    }
    if !purpose.is_one_of_many {
        check_worth(&layout, &steps, requests.is_empty(), sample)?;
    }
    if !matches!(layout.form, Some(Form::Csv | Form::Tsv)) {
        make_names_unique(&mut layout.columns);
    }
    if layout.form == Some(Form::Sql) {
        note_names_alike(&layout);
    }
    Ok(Plan { layout: Arc::new(layout), steps })
}

/// A name with dots is a path only if no column has that name.
fn place<'a>(request: &'a Column, inputs: &[Field], sample: &[&Batch]) -> Result<Placed<'a>> {
    let missing = match find_column(inputs, &request.name) {
        Ok(index) => return Ok((request, index, Vec::new())),
        Err(missing) => missing,
    };
    for (dot, _) in request.name.match_indices('.') {
        let Ok(index) = find_column(inputs, &request.name[..dot]) else { continue };
        let path: Vec<String> = request.name[dot + 1..].split('.').map(String::from).collect();
        if nested::may_have(
            &inputs[index].arrow,
            sample.iter().filter_map(|it| it.columns.get(index)),
            &path,
        ) {
            return Ok((request, index, path));
        }
    }
    Err(missing)
}

/// Adds the output columns that come from one input column.
fn add_column(
    layout: &mut Layout,
    steps: &mut Vec<Step>,
    source: usize,
    requests: &[Placed<'_>],
    sample: &[&Batch],
    inferred: Option<DataType>,
) -> Result<()> {
    let name = layout.inputs[source].name().to_owned();
    let own = || requests.iter().filter(|(_, index, _)| *index == source);
    let mut wanted: Vec<_> =
        own().filter(|it| it.2.is_empty()).map(|(it, ..)| (it.sql_type, it.format)).collect();
    let inferred = inferred.filter(|_| own().next().is_none());
    if wanted.is_empty() {
        wanted.push((unasked_type(layout, source, sample)?, None));
    }
    let mut paths = HashSet::new();
    for (request, _, path) in own().filter(|it| !it.2.is_empty()) {
        if !paths.insert(path) {
            bail!(
                InvalidArgument,
                "{} is converted in place, and so only once",
                excerpt(&request.name)
            );
        }
        steps.extend(
            request
                .sql_type
                .map(|it| step(layout, source, path, it, request.format))
                .transpose()?,
        );
    }
    for (repeat, (sql_type, format)) in wanted.into_iter().enumerate() {
        let step =
            sql_type.map(|sql_type| step(layout, source, &[], sql_type, format)).transpose()?;
        let name = match (repeat, step.as_ref().and_then(|it| it.cells().format())) {
            (0, _) => name.clone(),
            (_, Some(format)) => format!("{name}_{}", format.to_string().replace('-', "_")),
            (_, None) => format!("{name}_{}", repeat + 1),
        };
        layout.columns.push(Planned {
            name,
            source,
            inferred: inferred.clone().filter(|_| step.is_none()),
        });
        steps.extend(step);
    }
    Ok(())
}

fn unasked_type(layout: &Layout, source: usize, sample: &[&Batch]) -> Result<Option<SqlType>> {
    let field = &layout.inputs[source];
    if layout.point(source).is_some() {
        return Ok(Some(SqlType::Geography));
    }
    if field.type_name.is_some() && !field.is_untyped_bytes()
        || field.sql_type.is_some()
        || layout.options.encode
    {
        return Ok(field.sql_type);
    }
    let verdict =
        detect::detect(field.name(), source, &detect::sampled(sample, source)?, &layout.options);
    // A declared varbinary is no reason to stop.
    verdict.or_else(|doubt| if field.type_name.is_some() { Ok(None) } else { Err(doubt) })
}

/// The step for the column that is added next.
fn step(
    layout: &mut Layout,
    source: usize,
    path: &[String],
    sql_type: SqlType,
    mut format: Option<Format>,
) -> Result<Step> {
    let (field, options) = (&layout.inputs[source], &layout.options);
    let in_column =
        |error: sqltypes::Error| error.within(format_args!("column {}", excerpt(field.name())));
    if let Some(known) = field.sql_type.filter(|known| *known != sql_type && path.is_empty()) {
        return Err(in_column(error!(
            InvalidArgument,
            "the input says that it is {known}, not {sql_type}"
        )));
    }
    let inner = nested::inner_field(&field.arrow, path).unwrap_or(&field.arrow);
    let is_from_gis = is_geoarrow(inner);
    let wants_bytes = options.encode
        || layout.form == Some(Form::Sql) && format.is_none() && sql_type != SqlType::Xml;
    let encodes = wants_bytes && field.sql_type.is_none() && (options.encode || is_from_gis);
    let decoder = options.adjusted_decoder(Decoder::new(sql_type));
    if encodes && decoder.clone().reorient(false).changes_shapes() {
        return Err(in_column(error!(
            InvalidArgument,
            "the options for decoding do not apply to a column that is encoded"
        )));
    }
    let mut encoder = options.adjusted_encoder(Encoder::new(sql_type));
    if let Some(format) = format.filter(|_| encodes) {
        encoder = encoder.format(format)?;
    }
    let from_text = Converter::from(encoder).reading(inner).map_err(in_column)?;
    let is_shape = sql_type.is_spatial() && !wants_bytes && path.is_empty();
    if is_shape
        && layout.form == Some(Form::GeoJson)
        && layout.geometry.is_none()
        && *format.get_or_insert(Format::GeoJson) == Format::GeoJson
    {
        layout.geometry = Some(layout.columns.len());
    }
    if is_shape && layout.form == Some(Form::Parquet) {
        format.get_or_insert(Format::Wkb);
    }
    // GeoArrow, too, has one CRS for a column.
    let is_geoparquet = is_shape && layout.is_arrow() && format == Some(Format::Wkb);
    let mut converter = match &from_text.cells().action {
        Action::Encode(encoder) if !encodes => {
            // Bytes that stay as they are need only the check that the cheapest format makes.
            let between = if decoder.changes_shapes() { Format::Ewkb } else { Format::Srid };
            let format =
                if wants_bytes { sql_type.is_spatial().then_some(between) } else { format };
            let decoder = decoder.format(format.unwrap_or(sql_type.formats()[0]))?;
            let mut cells = CellConverter::new(if wants_bytes {
                Action::Keep(decoder)
            } else {
                Action::Decode(decoder)
            });
            cells.text_reader = encoder.clone();
            cells.into()
        }
        _ => from_text,
    };
    let (cells, is_point) = (converter.cells_mut(), layout.point(source).is_some());
    cells.spelling = if is_point { Some(Spelling::Text) } else { options.spelling };
    cells.empty_is_root = options.empty_is_root;
    if is_geoparquet {
        cells.fit_geoparquet();
    }
    Ok(Step { column: layout.columns.len(), path: path.into(), converter })
}

/// Refuses a run whose output would look like the answer and not be it.
fn check_worth(layout: &Layout, steps: &[Step], is_unasked: bool, sample: &[&Batch]) -> Result<()> {
    if layout.form == Some(Form::GeoJson) && layout.geometry.is_none() && !layout.inputs.is_empty()
    {
        bail!(
            InvalidArgument,
            "GeoJSON needs a spatial column with no other format, such as the option column NAME=geography"
        );
    }
    if !steps.is_empty() {
        return Ok(());
    }
    let has_shapes = layout.inputs.iter().any(|it| is_geoarrow(&it.arrow));
    if layout.options.encode || layout.form == Some(Form::Sql) && has_shapes && is_unasked {
        let mut likely = Vec::new();
        for (index, field) in layout.inputs.iter().enumerate() {
            let sql_type = detect::type_to_encode(field, &detect::sampled(sample, index)?);
            likely.extend(
                sql_type.map(|it| {
                    format!("the option column {}={it}", detect::flag(field.name(), index))
                }),
            );
        }
        let advice = if likely.is_empty() {
            "the option column NAME_OR_NUMBER=TYPE".into()
        } else {
            likely.join(", or ")
        };
        bail!(InvalidArgument, "no column would be encoded; name one, as with {advice}");
    }
    if layout.inputs.iter().all(|it| it.type_name.is_none()) {
        layout.options.tell(Event::Note(
            "no column is converted; name one with the option column NAME_OR_NUMBER=TYPE",
        ));
    }
    Ok(())
}

/// They are not renamed, since a case-sensitive database may have both.
fn note_names_alike(layout: &Layout) {
    let mut seen = HashSet::new();
    if let Some(second) = layout.columns.iter().find(|it| !seen.insert(it.name.to_lowercase())) {
        layout.options.tell(Event::Note(&format!(
            "column {} differs from another only in letter case, so the script needs a case-sensitive database",
            excerpt(&second.name)
        )));
    }
}

/// A second key of the same name would hide the first.
fn make_names_unique(columns: &mut [Planned]) {
    let mut taken: HashSet<String> = columns.iter().map(|column| column.name.clone()).collect();
    let mut seen = HashSet::new();
    for (column, number) in columns.iter_mut().zip(1..) {
        if !seen.insert(column.name.clone()) {
            while !taken.insert(column.name.clone()) {
                column.name = format!("{}_{number}", column.name);
            }
        }
    }
}
