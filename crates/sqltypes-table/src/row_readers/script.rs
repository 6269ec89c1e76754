//! The tables of a T-SQL script.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use sqltypes::{Error, Result};
use sqltypes_core::OtherObject;
use sqltypes_core::message::hint;
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::text::{CodePage, TextEncoding};
use sqltypes_script::{Chunk, Chunks, Script, Table, Warning, WarningKind};
use sqltypes_table_batch::batch::cells::Kind;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::needs::Reading;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::{ListedTable, Opening, Original, Source, TableFile, Types};
use sqltypes_table_batch::table_name::TableName;

use super::RowReader;
use super::script_rows::{ScriptChunk, Unknowns};

const UNKNOWN: &str = "only a server knows the value of this expression";

#[derive(Clone, Copy)]
pub(crate) struct ScriptSettings {
    pub(crate) encoding: Option<CodePage>,
    pub(crate) max_row_bytes: usize,
    pub(crate) date_order: Option<DateOrder>,
    /// Whether a statement that cannot be read ends the run, so that its error should name a way on.
    pub(crate) stops_at_errors: bool,
}

pub(crate) struct ScriptFile {
    script: Script,
    settings: ScriptSettings,
}

impl ScriptFile {
    pub(crate) fn read(
        input: &mut Input,
        settings: ScriptSettings,
        reporter: &Reporter,
    ) -> Result<Self> {
        let reading = sqltypes_script::Reading {
            code_page: settings.encoding,
            max_row_size: settings.max_row_bytes,
            date_order: settings.date_order,
        };
        let script = reading.read(Cancellable { file: input.file()?, reporter })?;
        for warning in script.warnings() {
            reporter.tell(&notice_of(warning).within(input.name()));
        }
        Ok(Self { script, settings })
    }
}

impl TableFile for ScriptFile {
    fn tables(&self, _: &Input) -> Vec<ListedTable> {
        let name = |table: &Table| TableName::declared(Chunk::name_of(table).into());
        self.script.tables().iter().map(name).map(ListedTable::offered).collect()
    }

    fn types(&self) -> Types {
        Types::Declared
    }

    fn source(&mut self, table: usize, input: &mut Input, mut opening: Opening) -> Result<Source> {
        let table = &self.script.tables()[table];
        let place = &opening.table.place;
        let mut chunks = Chunks::new(table, input.file().map_err(|error| error.within(place))?);
        if Unknowns::under(opening.reading) == Unknowns::StandIns {
            chunks = chunks.with_stand_ins();
        }
        for warning in chunks.warnings() {
            opening.reporter.tell(&notice_of(warning).within(place));
        }
        opening.table.has_header = chunks.has_names();
        let used_options: &[OptionName] = if chunks.has_names() {
            &[OptionName::DateOrder, OptionName::Encoding, OptionName::InferTypes]
        } else {
            &[
                OptionName::DateOrder,
                OptionName::Encoding,
                OptionName::InferTypes,
                OptionName::Names,
            ]
        };
        let stops_at_errors = self.settings.stops_at_errors;
        let reader = ScriptRows { chunks, reading: opening.reading, stops_at_errors };
        let mut source = super::source(table.definition(), reader, opening);
        for field in &mut source.fields {
            field.unconvertible = Some((Kind::Opaque, UNKNOWN));
        }
        Ok(Source { original: Original::Text(String::new()), used_options, ..source })
    }

    fn other_objects(&self) -> &[OtherObject] {
        self.script.objects()
    }

    fn damage(&self) -> Option<&Error> {
        self.script.damage()
    }
}

/// The first reading of a large script takes a while.
struct Cancellable<'a> {
    file: File,
    reporter: &'a Reporter,
}

impl Read for Cancellable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reporter.check_cancelled().map_err(io::Error::other)?;
        self.file.read(buffer)
    }
}

impl Seek for Cancellable<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

pub(super) fn notice_of(warning: &Warning) -> Notice {
    match warning.kind() {
        WarningKind::GuessedEncoding => Notice::new(NoticeKind::Guess, warning.to_string())
            .with_hint(hint("{} overrides that", "encoding")),
        WarningKind::GuessedDateOrder => Notice::new(NoticeKind::Guess, warning.to_string())
            .with_hint(hint("{} overrides that", "date_order")),
        WarningKind::Guarded => Notice::new(NoticeKind::Guess, warning.to_string()),
        _ => Notice::doubtful(warning.to_string()),
    }
}

struct ScriptRows {
    chunks: Chunks<File>,
    reading: Reading,
    stops_at_errors: bool,
}

impl RowReader for ScriptRows {
    type Chunk = ScriptChunk;

    fn next_chunk(&mut self) -> Result<Option<ScriptChunk>> {
        let Self { reading, stops_at_errors, .. } = *self;
        Ok(self.chunks.next_chunk()?.map(|chunk| ScriptChunk { chunk, reading, stops_at_errors }))
    }

    fn share(&self) -> Option<f64> {
        Some(self.chunks.share())
    }

    fn encoding(&self) -> Option<TextEncoding> {
        Some(self.chunks.encoding())
    }
}
