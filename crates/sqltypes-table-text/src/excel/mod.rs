//! Excel workbooks. A sheet is written to a temporary CSV file, which is then read as any other.

mod csv;
mod sheet;

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::sync::Arc;

use calamine::{Reader, Sheet as SheetEntry, SheetType, SheetVisible, Xlsx};
use sqltypes::Result;
use sqltypes_core::text::CodePage;
use sqltypes_table_batch::batch::cells::Kind;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::guard::guarded;
use sqltypes_table_batch::limits::{Limits, MIB};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::source::{ListedTable, Opening, Source, TableFile, Types};
use sqltypes_table_batch::table_name::TableName;
use zip::ZipArchive;

use self::sheet::{Sheet, damaged};
use crate::read;
use crate::read::TextSettings;

const NUMBER: &str = "Excel has turned this into a number, which loses digits and zeros; format the column as text before pasting, or keep the 0x";

/// An Excel workbook, whose sheets are its tables.
pub struct Workbook {
    book: Xlsx<BufReader<File>>,
    file_size: u64,
    settings: TextSettings,
}

impl Workbook {
    /// Reads the list of sheets. Of the settings, those for separators and encodings are not used.
    pub fn read(input: &mut Input, settings: TextSettings) -> Result<Self> {
        let zip = ZipArchive::new(input.file()?).map_err(damaged)?;
        let file_size = input.size().unwrap_or(0);
        check_expansion(zip, file_size, settings.limits)?;
        let file = BufReader::new(input.file()?);
        let book = guarded("workbook", || Xlsx::new(file).map_err(damaged))?;
        let as_csv = TextSettings {
            encoding: Some(CodePage::Web(encoding_rs::UTF_8)),
            delimiter: Some(",".into()),
            row_terminator: None,
            quotes: Some(true),
            ..settings
        };
        Ok(Self { book, file_size, settings: as_csv })
    }
}

impl TableFile for Workbook {
    /// Hidden sheets and charts are read only by name.
    fn tables(&self, _: &Input) -> Vec<ListedTable> {
        let listed = |sheet: &SheetEntry| ListedTable {
            name: TableName::plain(&sheet.name),
            is_offered: sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible,
        };
        self.book.sheets_metadata().iter().map(listed).collect()
    }

    fn types(&self) -> Types {
        Types::OfFields
    }

    fn source(&mut self, _: usize, _: &mut Input, opening: Opening) -> Result<Source> {
        let Opening { table, reporter, .. } = &opening;
        let mut sheet = Sheet { book: &mut self.book, name: &table.name.parts[0] };
        let mut write = || {
            let extent = sheet.survey(|notice| reporter.tell(&notice.within(&table.place)))?;
            self.settings.limits.check_expansion(self.file_size, extent.cell_count())?;
            csv::write(&mut sheet, extent, &self.settings.nulls)
        };
        let file = write().map_err(|error| error.within(&table.place))?;
        let mut input = Input::stream(file, &table.place);
        let mut source = read::source(&mut input, Arc::new(self.settings.clone()), opening)?;
        for field in &mut source.fields {
            field.unconvertible = Some((Kind::Bare, NUMBER));
        }
        Ok(Source {
            used_options: &[
                OptionName::Header,
                OptionName::Names,
                OptionName::SkipLines,
                OptionName::Null,
                OptionName::InferTypes,
            ],
            ..source
        })
    }
}

/// The shared strings are held in memory, and the sizes that a zip states may be false. So every entry
/// is first expanded and thrown away.
fn check_expansion(mut zip: ZipArchive<File>, file_size: u64, limits: Limits) -> Result<()> {
    let mut expanded = 0;
    for index in 0..zip.len() {
        let mut entry = zip.by_index(index).map_err(damaged)?;
        loop {
            let length =
                io::copy(&mut entry.by_ref().take(MIB as u64), &mut io::sink()).map_err(damaged)?;
            if length == 0 {
                break;
            }
            expanded += length;
            limits.check_expansion(file_size, expanded)?;
        }
    }
    Ok(())
}
