//! Telling what kind of file an input is, from its first bytes and the entries of a zip.

use sqltypes::Result;
use sqltypes_core::bail;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    Gzip,
    Zstd,
    Parquet,
    Sqlite,
    Zip,
    /// Text, or a native bcp file, since those have no mark.
    Unmarked,
}

impl FileKind {
    pub(super) fn of(start: &[u8]) -> Self {
        match start {
            [0x1F, 0x8B, 8, ..] => Self::Gzip,
            // The second is a frame that zstd skips, with which some tools begin.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            [b'P', b'A', b'R', b'1', ..] => Self::Parquet,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            _ if start.starts_with(b"SQLite format 3\0") => Self::Sqlite,
            _ => Self::Unmarked,
        }
    }
}

const SHAPEFILE: &str =
    "which we do not read; convert it with `ogr2ogr out.gpkg in.shp`, and read that";

/// Fails for a file that we know and do not read, and says what to do with it.
pub(super) fn refuse_known_file(start: &[u8]) -> Result<()> {
    // A word such as TAPE may also begin a text, but no text has a run of zeros.
    let is_binary = start[..start.len().min(512)].windows(4).any(|run| run == [0; 4]);
    if !is_binary {
        return Ok(());
    }
    if start.starts_with(b"TAPE") || start.starts_with(b"MSSQLBAK") {
        bail!(
            Malformed,
            "this is a SQL Server backup, which only a server can read; restore it, and export a BACPAC or a script"
        );
    }
    // Both begin with a page of type 15, the file's header.
    if start.starts_with(&[0x01, 0x0F, 0, 0]) {
        bail!(
            Malformed,
            "this is a SQL Server data or log file, which only a server can read; attach the database, and export a BACPAC or a script"
        );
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
#[cfg(any(feature = "bacpac", feature = "excel"))]
pub(super) enum ZipKind {
    Bacpac,
    Workbook,
}

#[cfg(any(feature = "bacpac", feature = "excel"))]
impl ZipKind {
    pub(super) fn of(file: std::fs::File) -> Result<Self> {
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
