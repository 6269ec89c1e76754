//! What becomes of each column.

use std::collections::HashSet;

use sqltypes::cell::{Action, CellConverter, Raw};
use sqltypes::{Format, SqlType};
use sqltypes_core::internal::excerpt;

use super::Job;
use super::args::Target;
use super::detect::detect;
use super::table::same_name;
use crate::failure::{Failure, Result, say};

/// A column of the output.
#[derive(Clone)]
pub(super) struct Column {
    pub(super) name: String,
    /// The input column that it comes from.
    pub(super) source: usize,
    /// `None` if it passes through.
    pub(super) converter: Option<CellConverter>,
}

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) columns: Vec<Column>,
    /// The column that is each GeoJSON Feature's geometry.
    pub(super) geometry: Option<usize>,
}

impl Column {
    pub(super) fn format(&self) -> Option<Format> {
        Some(self.converter.as_ref()?.decoder()?.output_format())
    }
}

impl Plan {
    /// `sample` gives the first cells of an input column.
    pub(super) fn new<'a>(
        job: &Job<'_>,
        names: &[String],
        sample: impl Fn(usize) -> Vec<Raw<'a>>,
    ) -> Result<Self> {
        let args = job.args;
        let sources: Vec<_> = args
            .columns
            .iter()
            .map(|request| find_column(names, &request.column))
            .collect::<Result<_>>()?;
        let mut plan = Self { columns: Vec::new(), geometry: None };
        for (source, name) in names.iter().enumerate() {
            let requests = args.columns.iter().zip(&sources).filter(|(_, it)| **it == source);
            let mut wanted: Vec<_> =
                requests.map(|(request, _)| (request.sql_type, request.format)).collect();
            if wanted.is_empty() {
                let is_word = name.len() < 40
                    && name.chars().all(char::is_alphanumeric)
                    && !name.starts_with("column");
                let flag = if is_word { name.clone() } else { (source + 1).to_string() };
                wanted.push((
                    if args.encode {
                        None
                    } else {
                        detect(name, &flag, sample(source).into_iter())?
                    },
                    None,
                ));
            }
            for (index, (sql_type, format)) in wanted.into_iter().enumerate() {
                let mut converter =
                    sql_type.map(|sql_type| plan.converter(job, sql_type, format)).transpose()?;
                converter
                    .iter_mut()
                    .for_each(|converter| converter.learn(sample(source).into_iter()));
                let mut column = Column { name: name.clone(), source, converter };
                if index > 0 {
                    let suffix = column.format().map_or_else(
                        || (index + 1).to_string(),
                        |it| it.to_string().replace('-', "_"),
                    );
                    column.name = format!("{name}_{suffix}");
                }
                plan.columns.push(column);
            }
        }
        if job.target == Target::Geojson && plan.geometry.is_none() && !names.is_empty() {
            return Err(Failure::usage(
                "GeoJSON needs a spatial column with no other format, such as --column NAME=geography",
            ));
        }
        if plan.columns.iter().all(|column| column.converter.is_none()) {
            say("note: no column is converted; name one with --column NAME_OR_NUMBER=TYPE");
        }
        if !matches!(job.target, Target::Csv | Target::Tsv) {
            plan.make_names_unique();
        }
        Ok(plan)
    }

    /// The converter of the column that is added next.
    fn converter(
        &mut self,
        job: &Job<'_>,
        sql_type: SqlType,
        mut format: Option<Format>,
    ) -> Result<CellConverter> {
        let args = job.args;
        if sql_type.is_spatial() && !args.encode {
            if job.target == Target::Geojson
                && self.geometry.is_none()
                && *format.get_or_insert(Format::GeoJson) == Format::GeoJson
            {
                self.geometry = Some(self.columns.len());
            }
            format = format.or((job.target == Target::Parquet).then_some(Format::Wkb));
        }
        let mut converter = CellConverter::new(match args.encode {
            true => {
                Action::Encode(args.encoding.encoder(sql_type, format)?.reorient(args.reorient))
            }
            false => {
                Action::Decode(args.decoding.decoder(sql_type, format)?.reorient(args.reorient))
            }
        });
        converter.codec = args.reading.codec();
        converter.empty_is_root = args.reading.empty_is_root;
        converter.for_geoparquet =
            job.target == Target::Parquet && !args.encode && format == Some(Format::Wkb);
        Ok(converter)
    }

    /// A second key of the same name would hide the first.
    fn make_names_unique(&mut self) {
        let mut taken: HashSet<String> =
            self.columns.iter().map(|column| column.name.clone()).collect();
        let mut seen = HashSet::new();
        for (column, number) in self.columns.iter_mut().zip(1..) {
            if !seen.insert(column.name.clone()) {
                while !taken.insert(column.name.clone()) {
                    column.name = format!("{}_{number}", column.name);
                }
            }
        }
    }

    pub(super) fn is_learning(&self) -> bool {
        self.columns
            .iter()
            .filter_map(|column| column.converter.as_ref())
            .any(CellConverter::is_learning)
    }

    /// Lets columns that have had only NULLs so far look at more cells.
    pub(super) fn learn<'a>(&mut self, sample: impl Fn(usize) -> Vec<Raw<'a>>) {
        for column in &mut self.columns {
            if let Some(converter) = column.converter.as_mut().filter(|it| it.is_learning()) {
                converter.learn(sample(column.source).into_iter());
            }
        }
    }
}

fn find_column(names: &[String], wanted: &str) -> Result<usize> {
    let matching = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&index| is_it(&names[index])).collect()
    };
    let exact = matching(&|name| name == wanted);
    match (
        wanted.parse::<usize>(),
        &if exact.is_empty() { matching(&|name| same_name(name, wanted)) } else { exact }[..],
    ) {
        (Ok(number), _) if (1..=names.len()).contains(&number) => Ok(number - 1),
        (_, [only]) => Ok(*only),
        (_, [first, second, ..]) => Err(Failure::usage(format!(
            "columns {} and {} are both named {}; give a number",
            first + 1,
            second + 1,
            excerpt(wanted)
        ))),
        (_, []) => {
            let listed: Vec<_> = names.iter().take(20).map(|name| excerpt(name)).collect();
            let more = if names.len() > listed.len() { ", ..." } else { "" };
            Err(Failure::usage(format!(
                "there is no column {}; the input has {} ({}{more}). A column is a name or a number from 1; \
                 if the file was read wrongly, see --delimiter and --header",
                excerpt(wanted),
                names.len(),
                listed.join(", ")
            )))
        }
    }
}
