//! Listing an input's tables and columns.

use sqltypes::{Error, Result};

use crate::ahead::Ahead;
use crate::batch::Batch;
use crate::batch::field::Field;
use crate::input::Input;
use crate::options::Options;
use crate::plan::detect;
use crate::source::open::Opened;

/// A table of an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableInfo {
    /// With its schema, if it has one. An input that is one table gives it the file's name.
    pub name: String,
    /// Its columns, as far as they could be read.
    pub columns: Vec<ColumnInfo>,
    /// Why its first rows cannot be read; for the last table, also why no more could be found.
    pub error: Option<Error>,
}

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnInfo {
    /// Its name, or `column1` and so on.
    pub name: String,
    /// Its type, as the input declares it.
    pub declared: Option<String>,
    /// What its first values look like, in words for people, such as `geography or geometry`.
    pub likely: Option<String>,
}

/// The input's tables, or the one that the options name.
pub fn tables(input: impl Into<Input>, options: &Options) -> Result<Vec<TableInfo>> {
    let mut opened = Opened::new(input.into(), options)?;
    let (names, quiet) = (opened.names(), options.quiet());
    let chosen =
        options.table.as_deref().map(|wanted| opened.chosen(Some(wanted), false)).transpose()?;
    let mut all = Vec::new();
    for table in (0..names.len()).filter(|table| chosen.is_none_or(|it| it == *table)) {
        let (mut fields, name) = (Vec::new(), names[table].to_string());
        let ahead = opened.source(table, false, &quiet).and_then(|source| {
            fields = source.fields.clone();
            Ahead::sampling(source, &quiet)
        });
        let sample = ahead.as_ref().map(Ahead::batches).unwrap_or_default();
        let columns = fields
            .iter()
            .enumerate()
            .map(|(index, field)| column(field, index, &sample, &quiet))
            .collect::<Result<_>>()?;
        all.push(TableInfo { name, columns, error: ahead.err() });
    }
    if let Some(last) = all.last_mut() {
        last.error = last.error.take().or(opened.damage());
    }
    Ok(all)
}

fn column(field: &Field, index: usize, sample: &[&Batch], options: &Options) -> Result<ColumnInfo> {
    let cells = detect::sampled(sample, index)?;
    let likely = match detect::detect(field.name(), index, &cells, options) {
        _ if field.sql_type.is_some() || field.arrow.data_type().is_primitive() => None,
        Ok(Some(sql_type)) => Some(sql_type.to_string()),
        Err(_) => Some("geography or geometry".into()),
        Ok(None) => match detect::type_to_encode(field, &cells) {
            Some(types) => {
                Some(format!("{}, not as the server's bytes", types.replace('|', " or ")))
            }
            None => (field.type_name.is_none() && detect::may_be_hierarchyid(&cells))
                .then(|| "hierarchyid".into()),
        },
    };
    Ok(ColumnInfo {
        name: field.name().into(),
        declared: field.type_name.clone().or_else(|| field.parquet_type()),
        likely,
    })
}
