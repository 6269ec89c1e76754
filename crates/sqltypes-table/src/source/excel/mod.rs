//! Excel workbooks. A sheet is written to a temporary CSV file, which is then read as any other.

mod csv;
mod sheet;

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::sync::Arc;

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use sqltypes::Result;
use zip::ZipArchive;

use self::sheet::{Sheet, damaged};
use super::choose::Choices;
use super::guard::guarded;
use super::{Opening, Source, text};
use crate::batch::cells::Kind;
use crate::input::Input;
use crate::options::{MIB, Options};
use crate::table_name::TableName;

const NUMBER: &str = "Excel has turned this into a number, which loses digits and zeros; format the column as text before pasting, or keep the 0x";

pub(super) struct Workbook {
    book: Xlsx<BufReader<File>>,
    file_size: u64,
}

impl Workbook {
    pub(super) fn read(input: &mut Input, options: &Options) -> Result<Self> {
        let zip = ZipArchive::new(input.file()?).map_err(damaged)?;
        let file_size = input.size().unwrap_or(0);
        check_expansion(zip, file_size, options)?;
        let file = BufReader::new(input.file()?);
        Ok(Self { book: guarded("workbook", || Xlsx::new(file).map_err(damaged))?, file_size })
    }

    /// Hidden sheets and charts are read only by name.
    pub(super) fn choices(&self) -> Choices {
        let sheets = self.book.sheets_metadata();
        let is_offered = |index: &usize| {
            sheets[*index].typ == SheetType::WorkSheet
                && sheets[*index].visible == SheetVisible::Visible
        };
        Choices {
            names: sheets.iter().map(|sheet| TableName::plain(&sheet.name)).collect(),
            offered: (0..sheets.len()).filter(is_offered).collect(),
        }
    }

    pub(super) fn source(&mut self, opening: Opening) -> Result<Source> {
        let Opening { table, options, .. } = &opening;
        let mut sheet = Sheet { book: &mut self.book, name: &table.name.parts[0] };
        let mut write = || {
            let extent =
                sheet.survey(|notice| options.reporter.tell(&notice.within(&table.place)))?;
            options.check_expansion(self.file_size, extent.cell_count())?;
            csv::write(&mut sheet, extent, &options.nulls)
        };
        let file = write().map_err(|error| error.within(&table.place))?;
        let mut input = Input::stream(file, &table.place);
        let mut as_csv = Options::clone(options).delimiter(",").quotes(true).encoding("utf-8")?;
        as_csv.row_terminator = None;
        let mut source =
            text::source(&mut input, Opening { options: Arc::new(as_csv), ..opening })?;
        for field in &mut source.fields {
            field.unconvertible = Some((Kind::Bare, NUMBER));
        }
        Ok(Source { settings: &["header", "names", "skip_lines", "null", "infer_types"], ..source })
    }
}

/// The shared strings are held in memory, and the sizes that a zip states may be false. So every entry
/// is first expanded and thrown away.
fn check_expansion(mut zip: ZipArchive<File>, file_size: u64, options: &Options) -> Result<()> {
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
            options.check_expansion(file_size, expanded)?;
        }
    }
    Ok(())
}
