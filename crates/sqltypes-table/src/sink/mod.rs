//! The forms that are written. Workers `render` batches, and a `Sink` writes them in order.

pub(crate) mod delimited;
#[cfg(feature = "parquet")]
mod geoparquet;
mod json;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
pub(crate) mod render;
#[cfg(feature = "parquet")]
mod row_group;
mod sql;

use std::io::Write;

use sqltypes::cell::GeoColumn;
use sqltypes::{Error, Result};

use self::render::{Body, Renderer};
use crate::form::Form;
use crate::output::OutputFile;
use crate::plan::Plan;

pub(crate) enum Sink<'a> {
    Text {
        out: OutputFile<'a>,
        form: Form,
        rows: usize,
    },
    #[cfg(feature = "parquet")]
    Parquet(Box<parquet::ParquetOutput<'a>>),
}

impl<'a> Sink<'a> {
    pub(crate) fn new(mut out: OutputFile<'a>, plan: &Plan, renderer: &Renderer) -> Result<Self> {
        match plan.layout.form {
            #[cfg(feature = "parquet")]
            None | Some(Form::Parquet) => Ok(Self::Parquet(Box::new(parquet::ParquetOutput::new(
                out,
                plan.fields(),
                plan.layout.options.threads,
            )?))),
            #[cfg(not(feature = "parquet"))]
            None | Some(Form::Parquet) => Err(crate::source::lacks_feature("Parquet", "parquet")),
            Some(form) => out
                .write_all(&renderer.start(plan))
                .map(|()| Self::Text { out, form, rows: 0 })
                .map_err(Error::io),
        }
    }

    pub(crate) fn write(&mut self, body: Body) -> Result<()> {
        match (self, body) {
            (Self::Text { out, form, rows }, Body::Text(text, count @ 1..)) => {
                let before = std::mem::replace(rows, *rows + count);
                let written = match form {
                    // Each Feature comes with a comma before it.
                    Form::GeoJson if before == 0 => out.write_all(&text[1..]),
                    Form::Sql => sql::write_in_batches(out, &text, before),
                    _ => out.write_all(&text),
                };
                written.map_err(Error::io)
            }
            #[cfg(feature = "parquet")]
            (Self::Parquet(out), Body::Columns(columns, _)) => out.write(columns),
            _ => Ok(()),
        }
    }

    /// The file, and how many warnings were told. `geo` is what each of the plan's steps gathered.
    #[cfg_attr(not(feature = "parquet"), expect(unused_variables))]
    pub(crate) fn finish(self, plan: &Plan, geo: &[GeoColumn]) -> Result<(OutputFile<'a>, u64)> {
        match self {
            Self::Text { mut out, form, .. } => {
                let end = if form == Form::GeoJson { "\n]}\n" } else { "" };
                out.write_all(end.as_bytes()).map(|()| (out, 0)).map_err(Error::io)
            }
            #[cfg(feature = "parquet")]
            Self::Parquet(out) => {
                let mut warnings = Vec::new();
                let entries = geoparquet::entries(plan, geo, &mut warnings);
                warnings
                    .iter()
                    .for_each(|it| plan.layout.options.tell(crate::event::Event::Warning(it)));
                Ok((out.finish(entries)?, warnings.len() as u64))
            }
        }
    }
}
