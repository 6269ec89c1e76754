//! The file of rows that have errors. It is in the input's own form where that can be written.

use sqltypes::Result;
use sqltypes_core::text::TextEncoding;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::source::{Original, RowFile, Source};
use sqltypes_table_text::DelimitedRows;

pub(crate) enum Rejects {
    /// A file of the rows' own text. It holds the header until that has been written.
    Text(OutputFile<'static>, Option<String>),
    Csv(OutputFile<'static>, DelimitedRows),
    Own(Box<dyn RowFile>),
}

impl Rejects {
    pub(crate) fn new(mut out: OutputFile<'static>, source: &Source) -> Result<Self> {
        match &source.original {
            Original::Text(header) => Ok(Self::Text(out, Some(header.clone()))),
            Original::Own(start) => start(out, &source.fields).map(Self::Own),
            Original::Other => {
                let csv = DelimitedRows::plain(source.fields.len());
                out.put(csv.header(source.fields.iter().map(|it| it.name())))?;
                Ok(Self::Csv(out, csv))
            }
        }
    }

    /// Text is written in `encoding`, which is that of the input.
    pub(crate) fn write(&mut self, batch: &Batch, encoding: Option<TextEncoding>) -> Result<()> {
        match self {
            Self::Text(out, header) => {
                let mut text = String::new();
                if let Some(header) = header.take() {
                    text.extend(
                        encoding.is_some_and(|it| it.mark_length > 0).then_some('\u{FEFF}'),
                    );
                    text.push_str(&header);
                }
                push_originals(&mut text, batch);
                let bytes = encoding.map_or(text.as_bytes().into(), |it| it.page.encode(&text));
                out.put(bytes)
            }
            Self::Csv(out, csv) => out.put(csv.lines(batch)?),
            Self::Own(file) => file.write(batch),
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        match self {
            Self::Text(out, _) | Self::Csv(out, _) => out.finish(),
            Self::Own(file) => file.finish(),
        }
    }
}

/// Appends the text of each row and of each fault, in the order of the input.
fn push_originals(text: &mut String, batch: &Batch) {
    let mut faults = batch.faults.iter().peekable();
    for row in 0..batch.rows {
        while let Some(fault) = faults.next_if(|fault| fault.before <= row) {
            text.push_str(&fault.original);
        }
        text.extend(batch.originals.as_ref().map(|originals| originals.text(row)));
    }
    text.extend(faults.map(|fault| fault.original.as_str()));
}
