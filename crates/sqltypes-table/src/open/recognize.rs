//! Telling what kind of file an input is, from its first bytes and the entries of a zip.

use std::fs::File;
use std::path::Path;

use sqltypes::Result;
use sqltypes_core::bail;
use sqltypes_core::text::TextInput;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::TableFile;

use crate::{Input, Options, forms};

/// How many bytes tell a script from a table in text.
const START: usize = 256 * 1024;

/// Opens the input as the form that its content shows. A compressed input is replaced by what it
/// expands to.
pub(super) fn table_file(
    input: &mut Input,
    options: &Options,
    reporter: &Reporter,
) -> Result<Box<dyn TableFile>> {
    if input.path().is_some_and(Path::is_dir) && options.listed.format_file.is_none() {
        return forms::open_parquet(options);
    }
    let start = expanded_start(input, options)?;
    if let Some(format_file) = &options.listed.format_file {
        return forms::open_native(format_file, options);
    }
    match FileKind::of(&start) {
        FileKind::Parquet => forms::open_parquet(options),
        FileKind::Sqlite => forms::open_geopackage(input, options, reporter),
        kind @ (FileKind::Backup | FileKind::DataFile) => {
            forms::open_database(input, kind, options, reporter)
        }
        FileKind::Zip => match ZipKind::of(input.file()?)? {
            ZipKind::Bacpac => forms::open_bacpac(input, options, reporter),
            ZipKind::Workbook => forms::open_workbook(input, options),
        },
        _ => {
            refuse_known_file(&start)?;
            if is_script(&start, input.name(), options) {
                return forms::open_script(input, options, reporter);
            }
            Ok(forms::open_text(&start, options))
        }
    }
}

/// The input's first bytes, once it has been replaced by what it expands to.
fn expanded_start(input: &mut Input, options: &Options) -> Result<Vec<u8>> {
    let start = input.peek(START)?;
    let compression @ (FileKind::Gzip | FileKind::Zstd) = FileKind::of(&start) else {
        return Ok(start);
    };
    *input = forms::expanded(input, compression, options.limits())?;
    input.peek(START)
}

/// Opens the other files of a backup or a database, each of which must be of the input's kind.
pub(crate) fn companions(kind: FileKind, options: &Options) -> Result<Vec<File>> {
    let open = |path: &Path| {
        let mut input = Input::from(path);
        match kind {
            _ if FileKind::of(&expanded_start(&mut input, options)?) == kind => input.file(),
            FileKind::Backup => {
                bail!(InvalidArgument, "expected another file of the backup, and this is no backup")
            }
            _ => bail!(
                InvalidArgument,
                "expected a secondary data file (.ndf), and this is no data file"
            ),
        }
    };
    options
        .listed
        .with
        .iter()
        .map(|path| open(path).map_err(|error| error.within(path.display())))
        .collect()
}

/// Whether a file with this start and this name is a script. An option for delimited text says no.
fn is_script(start: &[u8], file_name: &str, options: &Options) -> bool {
    let lower_case = file_name.to_ascii_lowercase();
    let is_named_so = lower_case.trim_end_matches(".gz").trim_end_matches(".zst").ends_with(".sql");
    if options.listed.delimiter.0.is_some() || options.listed.header.is_some() && !is_named_so {
        return false;
    }
    let mut input = TextInput::new(start, options.listed.encoding);
    let mut text = String::new();
    while input.read_into(&mut text).unwrap_or(false) {}
    sqltypes_script::is_script(&text, is_named_so)
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileKind {
    Gzip,
    Zstd,
    Parquet,
    Sqlite,
    Zip,
    Backup,
    /// A database's own file. Its log file starts in the same way.
    DataFile,
    /// Text, or a native bcp file, since those have no mark.
    Unmarked,
}

impl FileKind {
    fn of(start: &[u8]) -> Self {
        match start {
            [0x1F, 0x8B, 8, ..] => Self::Gzip,
            // The second is a frame that zstd skips, with which some tools begin.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            [b'P', b'A', b'R', b'1', ..] => Self::Parquet,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            _ if start.starts_with(b"SQLite format 3\0") => Self::Sqlite,
            [b'T', b'A', b'P', b'E', ..] if is_binary(start) => Self::Backup,
            [b'M', b'S', b'S', b'Q', b'L', b'B', b'A', b'K', _, 0, ..] => Self::Backup,
            // This is a page of type 15, the file's header.
            [0x01, 0x0F, _, 0, ..] if is_binary(start) => Self::DataFile,
            _ => Self::Unmarked,
        }
    }
}

/// A word such as TAPE may also begin a text, but no text has a run of zeros.
fn is_binary(start: &[u8]) -> bool {
    start[..start.len().min(512)].windows(4).any(|run| run == [0; 4])
}

const SHAPEFILE: &str =
    "which we do not read; convert it with `ogr2ogr out.gpkg in.shp`, and read that";

/// Fails for a file that we know and do not read, and says what to do with it.
fn refuse_known_file(start: &[u8]) -> Result<()> {
    if !is_binary(start) {
        return Ok(());
    }
    if start.starts_with(&[0, 0, 0x27, 0x0A]) {
        bail!(Malformed, "this is a shapefile, {SHAPEFILE}");
    }
    if is_dbase_table(start) {
        bail!(Malformed, "this is a dBase table, as in a shapefile, {SHAPEFILE}");
    }
    if start.starts_with(&[0xD0, 0xCF, 0x11, 0xE0]) {
        bail!(
            Malformed,
            "this is an old or a protected Excel workbook; save it as .xlsx, with no password"
        );
    }
    Ok(())
}

/// A dBase III file has its version and a date, and the length of its header, whose last byte is fixed.
fn is_dbase_table(start: &[u8]) -> bool {
    let [0x03, _, 1..=12, 1..=31, _, _, _, _, low, high, ..] = *start else { return false };
    let header_length = usize::from(u16::from_le_bytes([low, high]));
    header_length > 32 && header_length % 32 == 1 && start.get(header_length - 1) == Some(&0x0D)
}

/// What a zip archive holds.
enum ZipKind {
    Bacpac,
    Workbook,
}

impl ZipKind {
    #[cfg(not(any(feature = "bacpac", feature = "excel")))]
    fn of(_: File) -> Result<Self> {
        Err(forms::lacks_feature("a BACPAC or an Excel workbook", "bacpac` or `excel"))
    }

    #[cfg(any(feature = "bacpac", feature = "excel"))]
    fn of(file: File) -> Result<Self> {
        let zip = match zip::ZipArchive::new(file) {
            Ok(zip) => zip,
            Err(cause) => bail!(
                Malformed,
                "this zip, a BACPAC or an Excel workbook, cannot be read and may be cut short: {cause}"
            ),
        };
        if zip.index_for_name("model.xml").is_some() {
            return Ok(Self::Bacpac);
        }
        if zip.index_for_name("xl/workbook.xml").is_some() {
            return Ok(Self::Workbook);
        }
        if zip.file_names().flatten().any(|name| name.to_ascii_lowercase().ends_with(".shp")) {
            bail!(Malformed, "this zip archive holds a shapefile, {SHAPEFILE}");
        }
        bail!(
            Malformed,
            "this zip archive is neither a BACPAC nor an Excel workbook (.xlsx); unpack it"
        )
    }
}
