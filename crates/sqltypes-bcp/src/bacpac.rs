//! The zip: its model, and which entries hold which table's rows.

use std::collections::HashMap;
use std::io::{self, Read, Seek};

use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};
use sqltypes_core::message::excerpt;
use sqltypes_core::text::to_hex;
use sqltypes_core::{Error, OtherObject, Result, bail, error};
use zip::{CompressionMethod, ZipArchive};

use crate::model::{self, Model};
use crate::parts::Part;
use crate::table::Table;
use crate::xml::{self, Step};

/// An XML entry may inflate to this many times its size, plus 64 MiB.
const MAX_EXPANSION: u64 = 200;

/// The tables of a BACPAC. Give the same file to [`Table::rows`] for their rows.
///
/// ```no_run
/// let mut file = std::fs::File::open("shop.bacpac")?;
/// for table in sqltypes_bcp::Bacpac::read(&mut file)?.tables() {
///     println!("{table} has {} columns", table.columns().len());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bacpac {
    tables: Vec<Table>,
    others: Vec<OtherObject>,
    is_edited: bool,
    is_dacpac: bool,
}

impl Bacpac {
    /// Reads the schema, and finds each table's data.
    ///
    /// # Errors
    ///
    /// `Malformed` or `Truncated` if it is not a whole BACPAC, `Unrepresentable` if its rows are in
    /// a version that we do not know, `Limit` if its model is too large, and `Io`.
    pub fn read(file: impl Read + Seek) -> Result<Self> {
        let mut zip = ZipArchive::new(file).map_err(damaged)?;
        let origin = Origin::read(&mut zip)?;
        let model = xml_entry(&mut zip, "model.xml")?
            .ok_or_else(|| error!(Malformed, "the zip has no model.xml, so it is no BACPAC"))?;
        let (Model { mut tables, others }, found) = {
            let mut model = Hashing(model, Sha256::new());
            (model::read(&mut model)?, to_hex(&model.1.finalize()))
        };
        find_parts(&mut zip, &mut tables)?;
        let has_rows =
            tables.iter().any(|table| table.parts.as_ref().is_some_and(|parts| !parts.is_empty()));
        Ok(Self {
            is_dacpac: !has_rows && origin.has_exported_data.as_deref() != Some("true"),
            tables,
            others,
            is_edited: origin.checksum.is_some_and(|it| !it.eq_ignore_ascii_case(&found)),
        })
    }

    /// Every table, empty ones too, in the model's order.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The kind and the name of each object that is neither a table nor a key, such as
    /// `("view", "dbo.Totals")`. The kinds are words for people.
    pub fn other_objects(&self) -> impl Iterator<Item = (&str, &str)> {
        self.others.iter().map(|object| (object.kind.as_str(), object.name.as_str()))
    }

    /// The objects of [`other_objects`](Self::other_objects), with kinds that a program can match.
    pub fn objects(&self) -> &[OtherObject] {
        &self.others
    }

    /// Whether it is a DACPAC, which has only the schema. Its tables then have no rows.
    pub fn is_dacpac(&self) -> bool {
        self.is_dacpac
    }

    /// Whether the model was changed after the export, so that it may no longer fit the rows.
    pub fn is_edited(&self) -> bool {
        self.is_edited
    }
}

fn damaged(error: zip::result::ZipError) -> Error {
    error!(Malformed, "the zip cannot be read, and may be cut short: {error}")
}

struct Hashing<R>(R, Sha256);

impl<R: Read> Read for Hashing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.update(&buffer[..count]))
    }
}

fn xml_entry<'a, R: Read + Seek>(
    zip: &'a mut ZipArchive<R>,
    name: &str,
) -> Result<Option<impl Read + use<'a, R>>> {
    let Some(index) = zip.index_for_name(name) else { return Ok(None) };
    let entry = zip.by_index(index).map_err(damaged)?;
    let size = entry.size();
    if size > entry.compressed_size().saturating_mul(MAX_EXPANSION).saturating_add(64 << 20) {
        bail!(Limit, "{name} expands past the limit of {MAX_EXPANSION} times its size plus 64 MiB");
    }
    Ok(Some(entry.take(size.saturating_add(1))))
}

/// What `Origin.xml` says about the export.
#[derive(Default)]
struct Origin {
    rows_version: Option<String>,
    /// The SHA-256 that the model had.
    checksum: Option<String>,
    has_exported_data: Option<String>,
}

impl Origin {
    /// Fails for rows of a version that we do not know.
    fn read(zip: &mut ZipArchive<impl Read + Seek>) -> Result<Self> {
        let mut origin = Self::default();
        let Some(entry) = xml_entry(zip, "Origin.xml")? else { return Ok(origin) };
        let mut open_field: Option<fn(&mut Self) -> &mut Option<String>> = None;
        xml::walk(entry, "Origin.xml", |step| match step {
            Step::Open(it)
                if it.is("Version") && it.get("StreamName").as_deref() == Some("Data") =>
            {
                open_field = Some(|origin| &mut origin.rows_version);
            }
            Step::Open(it)
                if it.is("Checksum") && it.get("Uri").as_deref() == Some("/model.xml") =>
            {
                open_field = Some(|origin| &mut origin.checksum);
            }
            Step::Open(it) if it.is("ContainsExportedData") => {
                open_field = Some(|origin| &mut origin.has_exported_data)
            }
            Step::Text(text) => {
                if let Some(field) = open_field {
                    *field(&mut origin) = Some(text.trim().into());
                }
            }
            _ => open_field = None,
        })?;
        if let Some(version) = origin.rows_version.as_ref().filter(|version| *version != "2.0.0.0")
        {
            bail!(
                Unrepresentable,
                "expected rows of version 2.0.0.0 in the BACPAC, found {}",
                excerpt(version)
            );
        }
        Ok(origin)
    }
}

/// Reads from `_rels/.rels` which schema and table each entry belongs to, by the entry's decoded
/// name.
fn owners(zip: &mut ZipArchive<impl Read + Seek>) -> Result<HashMap<String, [String; 2]>> {
    let mut owners: HashMap<_, [String; 2]> = HashMap::new();
    let Some(rels) = xml_entry(zip, "_rels/.rels")? else { return Ok(owners) };
    xml::walk(rels, "_rels/.rels", |step| {
        let Step::Open(element) = step else { return };
        let (Some(kind), Some(target)) = (element.get("Type"), element.get("Target")) else {
            return;
        };
        for (slot, key) in ["schema=", "table="].into_iter().enumerate() {
            if let Some(name) = kind.strip_prefix(key) {
                owners.entry(decoded(target.trim_start_matches('/'))).or_default()[slot] =
                    name.into();
            }
        }
    })?;
    Ok(owners)
}

fn decoded(name: &str) -> String {
    percent_decode_str(name).decode_utf8_lossy().into()
}

fn find_parts(zip: &mut ZipArchive<impl Read + Seek>, tables: &mut [Table]) -> Result<()> {
    let owners = owners(zip)?;
    let mut by_folder: HashMap<String, Vec<usize>> = HashMap::new();
    let mut parts = Vec::new();
    for (index, table) in tables.iter().enumerate() {
        by_folder.entry(table.to_string()).or_default().push(index);
    }
    for entry in 0..zip.len() {
        let name =
            zip.name_for_index(entry).and_then(Result::ok).unwrap_or_default().replace('\\', "/");
        let Some(path) =
            name.strip_prefix("Data/").filter(|path| !path.is_empty() && !path.ends_with('/'))
        else {
            continue;
        };
        let (folder, file) = path.rsplit_once('/').unwrap_or(("", path));
        // A dot in a name is not escaped, so two tables can have one folder.
        let is_owner = |table: &usize| {
            owners.get(&decoded(&name)).is_some_and(|[schema, name]| {
                (schema, name) == (&tables[*table].schema, &tables[*table].name)
            })
        };
        let table = match by_folder.get(&decoded(folder)).map(Vec::as_slice) {
            Some([only]) => Some(*only),
            _ => (0..tables.len()).find(is_owner),
        };
        let table = table.ok_or_else(|| {
            error!(
                Malformed,
                "the BACPAC has rows in {}, which is no one table of its model",
                excerpt(&name)
            )
        })?;
        // The numbers in a name such as `TableData-002-00010.BCP` give the order of the parts.
        let order: Vec<u64> =
            file.split(['-', '.']).filter_map(|digits| digits.parse().ok()).collect();
        match part(zip, entry) {
            Ok(part) => parts.push((order, table, part)),
            Err(error) => {
                tables[table].refusal = Some(error.to_string());
                parts.push((order, table, Part::default()));
            }
        }
    }
    parts.sort_by(|(one, ..), (other, ..)| one.cmp(other));
    for (_, table, part) in parts {
        tables[table].parts.get_or_insert_default().push(part);
    }
    Ok(())
}

fn part(zip: &mut ZipArchive<impl Read + Seek>, index: usize) -> Result<Part> {
    let entry = zip.by_index_raw(index).map_err(damaged)?;
    let is_deflated = entry.compression() == CompressionMethod::Deflated;
    let is_readable =
        !entry.encrypted() && (is_deflated || entry.compression() == CompressionMethod::Stored);
    let start = entry.data_start().filter(|_| is_readable);
    let start = start.ok_or_else(|| {
        error!(
            Unrepresentable,
            "the table's data is encrypted, or compressed by other means than deflate"
        )
    })?;
    Ok(Part {
        start,
        stored_size: entry.compressed_size(),
        size: entry.size(),
        crc: entry.crc32(),
        is_deflated,
    })
}
