//! Starting the sink of each form that is written.

use sqltypes::Result;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::sink::Sink;
use sqltypes_table_sql::{PostgresSettings, ScriptSettings};
use sqltypes_table_text::{Delimited, DelimitedSettings};

use crate::{Form, OnInvalid, Options, OutputFile, Summary};

/// Work that can be done with any sink.
pub(crate) trait Writing {
    fn write_to<'a>(self, sink: impl Sink<'a>) -> Result<Summary>;
}

pub(crate) fn write(
    form: Form,
    out: OutputFile<'_>,
    options: &Options,
    reporter: Reporter,
    work: impl Writing,
) -> Result<Summary> {
    let delimited = |separator| DelimitedSettings {
        separator,
        guard_formulas: options.listed.guard_formulas,
        for_bcp: options.listed.encode,
    };
    match form {
        Form::Csv => work.write_to(Delimited::new(out, delimited(b','))),
        Form::Tsv => work.write_to(Delimited::new(out, delimited(b'\t'))),
        Form::JsonLines => work.write_to(sqltypes_table_text::JsonLines(out)),
        Form::GeoJson => work.write_to(sqltypes_table_text::GeoJson::new(out)),
        #[cfg(feature = "parquet")]
        Form::Parquet => {
            let threads = sqltypes_table_batch::workers::thread_count(options.listed.threads);
            work.write_to(sqltypes_table_parquet::Parquet::new(out, threads, reporter))
        }
        #[cfg(not(feature = "parquet"))]
        Form::Parquet => Err(super::lacks_feature("Parquet", "parquet")),
        #[cfg(feature = "geopackage")]
        Form::GeoPackage => {
            work.write_to(sqltypes_table_geopackage::GeoPackage::new(out, reporter)?)
        }
        #[cfg(not(feature = "geopackage"))]
        Form::GeoPackage => Err(super::lacks_feature("a GeoPackage", "geopackage")),
        Form::Sql => {
            let settings = ScriptSettings {
                create_table: options.listed.create_table,
                makes_valid: options.listed.on_invalid == Some(OnInvalid::MakeValid),
                date_order: options.listed.date_order,
            };
            work.write_to(sqltypes_table_sql::Script::new(out, settings, reporter))
        }
        Form::Postgres => {
            let settings = PostgresSettings {
                lower_case: options.listed.lower_case,
                renamed_schemas: options.listed.rename_schema.clone(),
                citext: options.listed.citext,
                data_only: options.listed.data_only,
                keys_only: options.listed.keys_only,
                selects_columns: !options.listed.select.is_empty(),
            };
            work.write_to(sqltypes_table_sql::Postgres::new(out, settings, reporter))
        }
    }
}
