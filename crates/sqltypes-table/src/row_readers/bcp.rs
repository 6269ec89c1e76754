//! The tables of a BACPAC, and bcp's native files.

use std::fs::File;
use std::path::Path;

use sqltypes::{Error, Result};
use sqltypes_bcp::{Bacpac, Chunk, Rows, Table};
use sqltypes_core::OtherObject;
use sqltypes_core::Type;
use sqltypes_core::text::CodePage;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::limits::MIB;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::source::{ListedTable, Opening, Source, TableFile, Types, share_of};
use sqltypes_table_batch::table_name::TableName;

use super::typed::{VariantTypes, batch_of};
use super::{RowChunk, RowReader};

pub(crate) struct BacpacFile {
    bacpac: Bacpac,
    max_row_bytes: usize,
}

impl BacpacFile {
    pub(crate) fn read(
        input: &mut Input,
        max_row_bytes: usize,
        reporter: &Reporter,
    ) -> Result<Self> {
        let bacpac = Bacpac::read(input.file()?)?;
        if bacpac.is_edited() {
            let text = "its model was changed after the export, and may not fit the rows";
            reporter.tell(&Notice::doubtful(text).within(input.name()));
        }
        if bacpac.is_dacpac() {
            let text = "this is a DACPAC, which has no rows; if it has a postdeploy.sql, unzip that and convert it";
            reporter.tell(&Notice::doubtful(text).within(input.name()));
        }
        Ok(Self { bacpac, max_row_bytes })
    }
}

impl TableFile for BacpacFile {
    fn tables(&self, _: &Input) -> Vec<ListedTable> {
        let name =
            |table: &Table| TableName::declared(vec![table.schema().into(), table.name().into()]);
        self.bacpac.tables().iter().map(name).map(ListedTable::offered).collect()
    }

    fn types(&self) -> Types {
        Types::OfEveryValue
    }

    fn source(&mut self, table: usize, input: &mut Input, opening: Opening) -> Result<Source> {
        let table = self.bacpac.tables()[table].clone().max_row_size(self.max_row_bytes);
        source(&table, input, opening)
    }

    fn other_objects(&self) -> &[OtherObject] {
        self.bacpac.objects()
    }
}

/// A file of the one table that a format file describes.
pub(crate) struct NativeFile(Table);

impl NativeFile {
    pub(crate) fn described_by(
        format_file: &Path,
        encoding: Option<CodePage>,
        max_row_bytes: usize,
    ) -> Result<Self> {
        let placed =
            |error: Error| error.within(format_args!("the format file {}", format_file.display()));
        let bytes = Input::from(format_file).peek(16 * MIB).map_err(placed)?;
        let text = sqltypes::binxml::decode_text(&bytes)
            .unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(&bytes).0);
        let table = Table::from_format_file(&text).map_err(placed)?.max_row_size(max_row_bytes);
        Ok(Self(match encoding {
            Some(code_page) => table.with_code_page(code_page),
            None => table,
        }))
    }
}

impl TableFile for NativeFile {
    fn types(&self) -> Types {
        Types::OfEveryValue
    }

    fn source(&mut self, _: usize, input: &mut Input, opening: Opening) -> Result<Source> {
        Ok(Source { used_options: &[OptionName::Encoding], ..source(&self.0, input, opening)? })
    }
}

fn source(table: &Table, input: &mut Input, opening: Opening) -> Result<Source> {
    let file = input.file().map_err(|error| error.within(&opening.table.place))?;
    let has_variants = table.columns().iter().any(|column| column.column_type() == Type::Variant);
    let casts_variants = has_variants && opening.reading.takes_expressions;
    let reader =
        NativeRows { rows: table.rows(file), size: input.size(), bytes_read: 0, casts_variants };
    Ok(super::source(table.definition(), reader, opening))
}

struct NativeRows {
    rows: Rows<File>,
    size: Option<u64>,
    bytes_read: u64,
    casts_variants: bool,
}

struct NativeChunk {
    chunk: Chunk,
    /// Whether each sql_variant becomes an expression that names its type.
    casts_variants: bool,
}

impl RowReader for NativeRows {
    type Chunk = NativeChunk;

    fn next_chunk(&mut self) -> Result<Option<NativeChunk>> {
        let Some(chunk) = self.rows.next_chunk()? else { return Ok(None) };
        self.size = chunk.table_size.or(self.size);
        self.bytes_read += chunk.bytes.len() as u64;
        Ok(Some(NativeChunk { chunk, casts_variants: self.casts_variants }))
    }

    fn share(&self) -> Option<f64> {
        Some(share_of(self.bytes_read, self.size?))
    }
}

impl RowChunk for NativeChunk {
    fn decode(self, table: &TableFacts) -> Result<Batch> {
        let Self { chunk, casts_variants } = self;
        let variant_types =
            if casts_variants { chunk.variant_types() } else { VariantTypes::new() };
        batch_of(chunk.columns(), table, chunk.rows.clone(), chunk.bytes.len(), &variant_types)
    }
}
