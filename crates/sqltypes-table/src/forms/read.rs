//! Opening a file of each form that is read.

use sqltypes::Result;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::TableFile;
use sqltypes_table_plan::request::{Column, name_and_type};
use sqltypes_table_plan::settings::OnError;
use sqltypes_table_text::{Request, TextFile, TextSettings};

use crate::options::Options;
use crate::row_readers::script::{ScriptFile, ScriptSettings};

#[cfg(feature = "compression")]
pub(crate) use crate::open::compressed::expanded;

/// `start` has the input's first bytes.
pub(crate) fn open_text(start: &[u8], options: &Options) -> Box<dyn TableFile> {
    Box::new(TextFile::new(start, text_settings(options)))
}

fn text_settings(options: &Options) -> TextSettings {
    let request = |column: &Column| {
        let (name, sql_type) = name_and_type(column);
        Request { name: name.into(), sql_type }
    };
    // A file whose columns are named by an option has no header, unless another option says so.
    let header_by_names = (!options.listed.names.is_empty()).then_some(false);
    TextSettings {
        encoding: options.listed.encoding,
        delimiter: options.listed.delimiter.0.clone(),
        row_terminator: options.listed.row_terminator.0.clone(),
        header: options.listed.header.or(header_by_names),
        quotes: options.listed.quotes,
        skip_lines: options.listed.skip_lines,
        nulls: options.listed.null.clone(),
        requests: options.listed.column.iter().map(request).collect(),
        is_encoded: options.listed.encode,
        limits: options.limits(),
    }
}

pub(crate) fn open_script(
    input: &mut Input,
    options: &Options,
    reporter: &Reporter,
) -> Result<Box<dyn TableFile>> {
    let settings = ScriptSettings {
        encoding: options.listed.encoding,
        max_row_bytes: options.limits().max_row_bytes,
        date_order: options.listed.date_order,
        stops_at_errors: options.error_policy() == OnError::Stop,
    };
    Ok(Box::new(ScriptFile::read(input, settings, reporter)?))
}

#[cfg(feature = "parquet")]
pub(crate) fn open_parquet(options: &Options) -> Result<Box<dyn TableFile>> {
    Ok(Box::new(sqltypes_table_parquet::ParquetParts::new(options.listed.times_as_text)))
}

#[cfg(feature = "geopackage")]
pub(crate) fn open_geopackage(
    input: &mut Input,
    options: &Options,
    reporter: &Reporter,
) -> Result<Box<dyn TableFile>> {
    use sqltypes_table_geopackage::{LayerSettings, Layers};
    let settings =
        LayerSettings { times_as_text: options.listed.times_as_text, limits: options.limits() };
    Ok(Box::new(Layers::read(input, settings, reporter)?))
}

#[cfg(feature = "excel")]
pub(crate) fn open_workbook(input: &mut Input, options: &Options) -> Result<Box<dyn TableFile>> {
    Ok(Box::new(sqltypes_table_text::Workbook::read(input, text_settings(options))?))
}

#[cfg(feature = "bacpac")]
pub(crate) fn open_bacpac(
    input: &mut Input,
    options: &Options,
    reporter: &Reporter,
) -> Result<Box<dyn TableFile>> {
    use crate::row_readers::bcp::BacpacFile;
    Ok(Box::new(BacpacFile::read(input, options.limits().max_row_bytes, reporter)?))
}

#[cfg(feature = "bacpac")]
pub(crate) fn open_native(
    format_file: &std::path::Path,
    options: &Options,
) -> Result<Box<dyn TableFile>> {
    use crate::row_readers::bcp::NativeFile;
    let max_row_bytes = options.limits().max_row_bytes;
    Ok(Box::new(NativeFile::described_by(format_file, options.listed.encoding, max_row_bytes)?))
}

/// `kind` says whether the input is a backup or a data file.
#[cfg(feature = "backup")]
pub(crate) fn open_database(
    input: &mut Input,
    kind: crate::open::recognize::FileKind,
    options: &Options,
    reporter: &Reporter,
) -> Result<Box<dyn TableFile>> {
    use crate::open::recognize::{FileKind, companions};
    use crate::row_readers::pages::{DatabaseFile, PageSettings};
    let settings = PageSettings {
        backup_set: options.listed.backup_set,
        allows_inconsistent: options.listed.allow_inconsistent,
        encoding: options.listed.encoding,
        max_row_bytes: options.limits().max_row_bytes,
    };
    let others = companions(kind, options)?;
    let file = match kind {
        FileKind::Backup => DatabaseFile::of_backup(input.file()?, others, settings)?,
        _ => DatabaseFile::of_data_file(input.file()?, others, settings)?,
    };
    file.tell_warnings(input, reporter);
    Ok(Box::new(file))
}
