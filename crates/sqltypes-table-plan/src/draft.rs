//! Making the plan, from what is asked, what the source knows, and what its first rows show.

use std::collections::HashSet;
use std::sync::Arc;

use sqltypes::{Format, Result, SqlType};
use sqltypes_core::declared::Family;
use sqltypes_core::message::{excerpt, hint, hint_with};
use sqltypes_core::text::srid_of_crs_name;
use sqltypes_core::{bail, error};
use sqltypes_table_batch::batch::cells::Kind;
use sqltypes_table_batch::batch::field::{
    Field, Role, find_column, geoarrow_property, is_geoarrow, name_for_request,
};
use sqltypes_table_batch::batch::{Batch, nested};
use sqltypes_table_batch::needs::Needs;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::Source;
use sqltypes_table_batch::table_name::TableName;
use sqltypes_table_batch::unique_names::UniqueNames;

use crate::mapping::{Mapped, Mapping};
use crate::plan::Plan;
use crate::request::{Column, Point};
use crate::settings::PlanSettings;
use crate::step::{Step, Wanted};
use crate::survey::Surveyed;
use crate::{detect, points};

/// All that a plan is made from.
pub struct Draft<'a> {
    pub source: &'a Source,
    pub sample: &'a [&'a Batch],
    /// The survey has an entry for each of the source's columns, or none.
    pub surveyed: &'a [Surveyed],
    /// The name that the options give the output's table, if they give one.
    pub asked_name: Option<TableName>,
    pub needs: Needs,
    pub settings: &'a Arc<PlanSettings>,
    pub reporter: &'a Reporter,
    /// If so, a request for a column that this table lacks is meant for another.
    pub is_one_of_many: bool,
}

/// A request, with the input column that it is for and the path inside that.
struct Placed<'a> {
    request: &'a Column,
    source: usize,
    path: Vec<String>,
}

impl Draft<'_> {
    pub fn into_plan(self) -> Result<Plan> {
        let mut mapping = self.inputs()?;
        let mut requests = Vec::new();
        for request in &self.settings.requests {
            match self.place(request, &mapping.inputs) {
                Ok(placed) => requests.push(placed),
                Err(_) if self.is_one_of_many => {}
                Err(error) => return Err(error),
            }
        }
        let selected = self.selected(&mapping, &requests)?;
        let mut steps = Vec::new();
        for source in selected {
            let own: Vec<_> = requests.iter().filter(|placed| placed.source == source).collect();
            self.add_columns(&mut mapping, &mut steps, source, &own)?;
        }
        if steps.is_empty() && !self.is_one_of_many {
            self.check_worth(&mapping.inputs, requests.is_empty())?;
        }
        if self.needs.unique_names {
            self.make_names_unique(&mut mapping);
        }
        Ok(Plan { mapping: Arc::new(mapping), steps })
    }

    /// A mapping with the source's columns and the points, and no output column yet.
    fn inputs(&self) -> Result<Mapping> {
        let fields = &self.source.fields;
        let mut mapping = Mapping {
            settings: self.settings.clone(),
            asked_name: self.asked_name.clone(),
            needs: self.needs,
            table: self.source.table.clone(),
            is_one_of_many: self.is_one_of_many,
            inputs: fields.clone(),
            points: Vec::new(),
            columns: Vec::new(),
            doubtful_line: self.source.doubtful_line,
        };
        for (field, surveyed) in mapping.inputs.iter_mut().zip(self.surveyed) {
            surveyed.correct(field, self.needs.typing);
        }
        for Point { name, x_column, y_column } in &self.settings.points {
            if fields.iter().any(|field| field.name() == name) {
                bail!(
                    InvalidArgument,
                    "there is a column {} already; give the point another name",
                    excerpt(name)
                );
            }
            mapping.points.push([find_column(fields, x_column)?, find_column(fields, y_column)?]);
            let unconvertible = Some((Kind::Opaque, points::NOT_NUMBERS));
            mapping.inputs.push(Field { unconvertible, ..Field::text(name) });
        }
        Ok(mapping)
    }

    /// The input columns that are written, in order. Points and the ids of Features need not be named.
    fn selected(&self, mapping: &Mapping, requests: &[Placed<'_>]) -> Result<Vec<usize>> {
        let inputs = &mapping.inputs;
        let mut selected = Vec::new();
        for name in &self.settings.selected {
            let source = find_column(inputs, name)?;
            if selected.contains(&source) {
                bail!(InvalidArgument, "column {} is selected twice", excerpt(name));
            }
            selected.push(source);
        }
        let is_implied = |source: usize| {
            let is_made = mapping.point(source).is_some() || inputs[source].role == Role::FeatureId;
            self.settings.selected.is_empty() || is_made && !selected.contains(&source)
        };
        let implied: Vec<usize> = (0..inputs.len()).filter(|&source| is_implied(source)).collect();
        selected.extend(implied);
        if let Some(placed) = requests.iter().find(|placed| !selected.contains(&placed.source)) {
            let name = excerpt(&placed.request.name);
            return Err(error!(InvalidArgument, "column {name} is asked for, but is not selected")
                .with_hint(hint("add it to {}", "select")));
        }
        Ok(selected)
    }

    /// Finds the input column that a request is for. A name with dots is a path only if no column
    /// has that name.
    fn place<'r>(&self, request: &'r Column, inputs: &[Field]) -> Result<Placed<'r>> {
        let missing = match find_column(inputs, &request.name) {
            Ok(source) => return Ok(Placed { request, source, path: Vec::new() }),
            Err(missing) => missing,
        };
        for (dot, _) in request.name.match_indices('.') {
            let Ok(source) = find_column(inputs, &request.name[..dot]) else { continue };
            let path: Vec<String> = request.name[dot + 1..].split('.').map(String::from).collect();
            let values = self.sample.iter().filter_map(|batch| batch.columns.get(source));
            if nested::may_have(&inputs[source].arrow, values, &path) {
                return Ok(Placed { request, source, path });
            }
        }
        Err(missing)
    }

    /// Adds the output columns that come from one input column, for which `requests` are.
    fn add_columns(
        &self,
        mapping: &mut Mapping,
        steps: &mut Vec<Step>,
        source: usize,
        requests: &[&Placed<'_>],
    ) -> Result<()> {
        let name = mapping.inputs[source].name().to_owned();
        let new_step = |mapping: &Mapping, steps: &[Step], path: &[String], sql_type, format| {
            Step::new(Wanted { source, path, sql_type, format }, mapping, steps)
                .map_err(|error| error.within(format_args!("column {}", excerpt(&name))))
        };
        let mut paths = HashSet::new();
        let mut wholes = Vec::new();
        for Placed { request, path, .. } in requests {
            if path.is_empty() {
                wholes.push((request.sql_type, request.format));
            } else if !paths.insert(path) {
                bail!(
                    InvalidArgument,
                    "{} is converted in place, and so only once",
                    excerpt(&request.name)
                );
            } else if let Some(sql_type) = request.sql_type {
                steps.push(new_step(mapping, steps, path, sql_type, request.format)?);
            }
        }
        if wholes.is_empty() {
            wholes.push((self.unasked_type(mapping, source)?, None));
        }
        for (repeat, (sql_type, format)) in wholes.into_iter().enumerate() {
            let step = sql_type.map(|it| new_step(mapping, steps, &[], it, format)).transpose()?;
            let name = match (repeat, step.as_ref().and_then(|step| step.conversion().format)) {
                (0, _) => name.clone(),
                (_, Some(format)) => format!("{name}_{}", format.to_string().replace('-', "_")),
                (_, None) => format!("{name}_{}", repeat + 1),
            };
            let surveyed =
                self.surveyed.get(source).filter(|_| step.is_none() && requests.is_empty());
            let inferred = surveyed.and_then(|surveyed| surveyed.inferred.clone());
            if step.is_none() {
                self.warn_of_lost_crs(&mapping.inputs[source]);
            }
            mapping.columns.push(Mapped { name, source, inferred });
            steps.extend(step);
        }
        Ok(())
    }

    /// The type to convert a column from, if nobody has said.
    fn unasked_type(&self, mapping: &Mapping, source: usize) -> Result<Option<SqlType>> {
        let field = &mapping.inputs[source];
        if mapping.point(source).is_some() {
            return Ok(Some(SqlType::Geography));
        }
        // No output knows the system of a layer's shapes unless they are converted.
        if field.role == Role::LayerShape {
            return Ok(Some(SqlType::Geometry));
        }
        if self.settings.encodes || field.sql_type().is_some() || field.role == Role::FeatureId {
            return Ok(field.sql_type());
        }
        if is_geoarrow(&field.arrow) {
            return Ok(self.type_of_gis_shapes(field));
        }
        if field.is_declared_as(Family::Xml) {
            let is_indented = (self.settings.decoder_for)(SqlType::Xml).changes_values();
            return Ok(is_indented.then_some(SqlType::Xml));
        }
        if field.declared.is_some() && !field.is_untyped_bytes() {
            return Ok(None);
        }
        let guessed = detect::guess(&mapping.inputs, source, self.sample, self.reporter);
        // That a declared varbinary could be either kind of shape is no reason to stop.
        if field.declared.is_some() { Ok(guessed.unwrap_or(None)) } else { guessed }
    }

    fn type_of_gis_shapes(&self, field: &Field) -> Option<SqlType> {
        let is_as_wanted = field.role == Role::FeatureShape
            && self.needs.main_shape_format == Some(Format::GeoJson);
        if !self.needs.converts_gis_shapes || is_as_wanted {
            return None;
        }
        let is_planar =
            geoarrow_property(&field.arrow, "edges").as_str().is_none_or(|edges| edges == "planar");
        Some(if is_planar { SqlType::Geometry } else { SqlType::Geography })
    }

    /// Only the collection names the CRS of its Features, so shapes that pass through lose it.
    fn warn_of_lost_crs(&self, field: &Field) {
        let crs = geoarrow_property(&field.arrow, "crs");
        let Some(crs) = crs.as_str().filter(|_| field.role == Role::FeatureShape) else { return };
        if srid_of_crs_name(crs) != Some(4326) {
            let text =
                format!("its crs {crs:.80} is dropped, and its coordinates are not reprojected");
            self.reporter
                .tell(&self.source.table.about_column(field.name(), Notice::doubtful(text)));
        }
    }

    /// For a run that converts nothing: refuses it if its output would look like the answer and not
    /// be it.
    fn check_worth(&self, inputs: &[Field], is_unasked: bool) -> Result<()> {
        let has_gis_shapes = inputs.iter().any(|field| is_geoarrow(&field.arrow));
        if self.settings.encodes || self.needs.takes_stored_bytes && has_gis_shapes && is_unasked {
            return Err(self.nothing_to_encode(inputs));
        }
        if inputs.iter().all(|field| field.declared.is_none() && field.role == Role::Plain) {
            let notice = Notice::new(NoticeKind::NothingConverted, "no column is converted");
            self.reporter.tell(&notice.with_hint(hint_with(
                "name one with {}",
                "column",
                "NAME_OR_NUMBER=TYPE",
            )));
        }
        Ok(())
    }

    fn nothing_to_encode(&self, inputs: &[Field]) -> sqltypes::Error {
        let mut requests = Vec::new();
        for (index, field) in inputs.iter().enumerate() {
            let types = match detect::type_to_encode(field, &detect::sampled(self.sample, index)) {
                Some(shape) if shape.is_spatial() => vec![SqlType::Geography, SqlType::Geometry],
                other => other.into_iter().collect(),
            };
            requests.extend(
                types
                    .iter()
                    .map(|sql_type| format!("{}={sql_type}", name_for_request(inputs, index))),
            );
        }
        let mut requests = requests.into_iter();
        let first = requests.next().unwrap_or_else(|| "NAME_OR_NUMBER=TYPE".into());
        let mut error = error!(InvalidArgument, "no column would be encoded").with_hint(hint_with(
            "name one, as with {}",
            "column",
            first,
        ));
        for request in requests.take(10) {
            error = error.with_hint(hint_with("or {}", "column", request));
        }
        error
    }

    /// Renames the second of two columns with the same name, since as a key it would hide the
    /// first.
    fn make_names_unique(&self, mapping: &mut Mapping) {
        let all: Vec<&str> = mapping.columns.iter().map(|column| column.name.as_str()).collect();
        let mut names = UniqueNames::new(usize::MAX, false).without(&all);
        let mut seen = HashSet::new();
        for (column, number) in mapping.columns.iter_mut().zip(1..) {
            if mapping.inputs[column.source].role == Role::FeatureId
                || seen.insert(column.name.clone())
            {
                continue;
            }
            let first_name = excerpt(&column.name);
            column.name = names.claim_with_number(&column.name, number);
            let text = format!("a second column {first_name} is named {}", excerpt(&column.name));
            self.reporter
                .tell(&Notice::new(NoticeKind::LeftOut, text).within(&mapping.table.place));
        }
    }
}
