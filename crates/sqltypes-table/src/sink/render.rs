//! A batch in the form of the output.

use arrow_array::ArrayRef;
use sqltypes::Result;

use super::delimited::Delimited;
use super::json::Json;
use super::sql::Inserts;
use crate::batch::Batch;
use crate::batch::field::Field;
use crate::form::Form;
use crate::plan::Plan;
use crate::source::name::TableName;

/// Some rows that are ready to be written, and their number.
pub(crate) enum Body {
    Text(Vec<u8>, usize),
    Columns(Vec<ArrayRef>, usize),
}

pub(crate) enum Renderer {
    Delimited(Delimited),
    Json(Json),
    Sql(Inserts),
    Arrow(Vec<Field>),
}

impl Renderer {
    pub(crate) fn new(plan: &Plan, table: &TableName) -> Result<Self> {
        Ok(match plan.layout.form {
            Some(Form::Csv | Form::Tsv) => Self::Delimited(Delimited::new(plan)),
            Some(Form::JsonLines | Form::GeoJson) => Self::Json(Json::new(plan)),
            Some(Form::Sql) => Self::Sql(Inserts::new(plan, table)?),
            Some(Form::Parquet) | None => Self::Arrow(plan.fields()),
        })
    }

    /// What comes before the rows.
    pub(super) fn start(&self, plan: &Plan) -> Vec<u8> {
        let layout = &plan.layout;
        match self {
            Self::Delimited(form) if layout.has_header && !layout.columns.is_empty() => {
                form.header(layout.columns.iter().map(|it| &*it.name))
            }
            Self::Json(_) if layout.form == Some(Form::GeoJson) => {
                br#"{"type":"FeatureCollection","features":["#.into()
            }
            // Without it, sqlcmd and SSMS read the file in the machine's code page.
            Self::Sql(_) => "\u{FEFF}".into(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn render(&self, batch: &Batch) -> Result<Body> {
        let text = match self {
            Self::Delimited(form) => form.render(&batch.cells()?, batch),
            Self::Json(form) => form.render(&batch.cells()?, batch).into(),
            Self::Sql(form) => form.render(&batch.cells()?, batch).into(),
            Self::Arrow(fields) => return Ok(Body::Columns(batch.arrays(fields)?, batch.rows)),
        };
        Ok(Body::Text(text, batch.rows))
    }
}
