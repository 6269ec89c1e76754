//! The tables of a backup or a data file.

use std::fs::File;
use std::num::NonZeroU32;

use sqltypes::Result;
use sqltypes_bak::Backup;
use sqltypes_core::message::hint;
use sqltypes_core::text::CodePage;
use sqltypes_core::{OtherObject, Type};
use sqltypes_mdf::{Chunk, Chunks, DataFile, Database, Table, Warning, WarningKind};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::source::{ListedTable, Opening, Source, TableFile, Types};
use sqltypes_table_batch::table_name::TableName;

use super::typed::{VariantTypes, batch_of};
use super::{RowChunk, RowReader};

pub(crate) struct PageSettings {
    pub(crate) backup_set: Option<NonZeroU32>,
    pub(crate) allows_inconsistent: bool,
    pub(crate) encoding: Option<CodePage>,
    pub(crate) max_row_bytes: usize,
}

pub(crate) struct DatabaseFile {
    database: Database,
    settings: PageSettings,
    used_options: &'static [OptionName],
}

impl DatabaseFile {
    pub(crate) fn of_backup(file: File, others: Vec<File>, settings: PageSettings) -> Result<Self> {
        let mut backup = others.into_iter().fold(Backup::new(file), Backup::with);
        if let Some(number) = settings.backup_set {
            backup = backup.backup_set(number);
        }
        let used_options = &[OptionName::With, OptionName::BackupSet, OptionName::Encoding];
        Ok(Self { database: backup.open()?, settings, used_options })
    }

    pub(crate) fn of_data_file(
        file: File,
        others: Vec<File>,
        settings: PageSettings,
    ) -> Result<Self> {
        let files = others.into_iter().fold(DataFile::new(file), DataFile::with);
        let database = files.allow_inconsistent(settings.allows_inconsistent).open()?;
        let used_options = &[OptionName::With, OptionName::AllowInconsistent, OptionName::Encoding];
        Ok(Self { database, settings, used_options })
    }

    /// Tells what is doubtful about the database as a whole.
    pub(crate) fn tell_warnings(&self, input: &Input, reporter: &Reporter) {
        for warning in self.database.warnings() {
            reporter.tell(&notice(warning).within(input.name()));
        }
    }
}

fn notice(warning: &Warning) -> Notice {
    match warning.kind() {
        WarningKind::BackupChosen => Notice::new(NoticeKind::Guess, warning.to_string())
            .with_hint(hint("{} picks another", "backup_set")),
        _ => Notice::doubtful(warning.to_string()),
    }
}

impl TableFile for DatabaseFile {
    fn tables(&self, _: &Input) -> Vec<ListedTable> {
        let name =
            |table: &Table| TableName::declared(vec![table.schema().into(), table.name().into()]);
        self.database.tables().iter().map(name).map(ListedTable::offered).collect()
    }

    fn types(&self) -> Types {
        Types::OfEveryValue
    }

    fn source(&mut self, table: usize, _: &mut Input, opening: Opening) -> Result<Source> {
        let mut table =
            self.database.tables()[table].clone().max_row_size(self.settings.max_row_bytes);
        if let Some(code_page) = self.settings.encoding {
            table = table.with_code_page(code_page);
        }
        let has_variants =
            table.columns().iter().any(|column| column.column_type() == Type::Variant);
        let reader = PageRows {
            chunks: Chunks::new(&table),
            casts_variants: has_variants && opening.reading.takes_expressions,
            place: opening.table.place.clone(),
            reporter: opening.reporter.clone(),
            warnings_told: 0,
        };
        Ok(Source {
            used_options: self.used_options,
            ..super::source(table.definition(), reader, opening)
        })
    }

    fn other_objects(&self) -> &[OtherObject] {
        self.database.objects()
    }
}

struct PageRows {
    chunks: Chunks,
    casts_variants: bool,
    place: String,
    reporter: Reporter,
    warnings_told: usize,
}

struct PageChunk {
    chunk: Chunk,
    /// Whether each sql_variant becomes an expression that names its type.
    casts_variants: bool,
}

impl RowReader for PageRows {
    type Chunk = PageChunk;

    fn next_chunk(&mut self) -> Result<Option<PageChunk>> {
        let chunk = self.chunks.next_chunk()?;
        for warning in &self.chunks.warnings()[self.warnings_told..] {
            self.reporter.tell(&notice(warning).within(&self.place));
        }
        self.warnings_told = self.chunks.warnings().len();
        Ok(chunk.map(|chunk| PageChunk { chunk, casts_variants: self.casts_variants }))
    }

    fn share(&self) -> Option<f64> {
        Some(self.chunks.share())
    }
}

impl RowChunk for PageChunk {
    fn decode(self, table: &TableFacts) -> Result<Batch> {
        let Self { chunk, casts_variants } = self;
        let variant_types =
            if casts_variants { chunk.variant_types() } else { VariantTypes::new() };
        batch_of(chunk.columns()?, table, chunk.rows.clone(), chunk.size, &variant_types)
    }
}
