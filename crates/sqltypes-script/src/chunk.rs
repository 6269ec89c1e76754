//! Whole rows that have been read and not yet evaluated, so that another thread can do that.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use sqltypes_core::text::{TextEncoding, failed_read};
use sqltypes_core::{Error, Result};

use crate::evaluate::{self, Counter, Found, Progress, has_changed};
use crate::segment::Entry;
use crate::table::{Contents, Table};
use crate::warning::Warning;

/// About how much text a chunk has, how much padding, and how many cells.
const CHUNK_BYTES: usize = 192 * 1024;
const CHUNK_PADDING: usize = 512 * 1024;
const CHUNK_CELLS: usize = 1 << 20;

/// The chunks of a table, in order.
pub struct Chunks<R> {
    table: Arc<Contents>,
    file: R,
    next_entry: usize,
    counter: Counter,
    has_ended: bool,
    takes_stand_ins: bool,
}

/// Some whole rows of a table.
pub struct Chunk {
    table: Arc<Contents>,
    /// The text of its entries, one after another.
    pub text: Arc<String>,
    /// Where each entry starts in `text`, and its line in the script.
    pub starts: Vec<(usize, u64)>,
    /// How many rows it has.
    pub rows: usize,
    /// About how many bytes padding, defaults and variables add to its text.
    pub padding: usize,
    takes_stand_ins: bool,
    entries: Range<usize>,
    /// The state of the identity before its first row.
    counter: Counter,
}

impl<R: Read + Seek> Chunks<R> {
    /// `file` is the script that the table is from.
    pub fn new(table: &Table, file: R) -> Self {
        Self {
            table: table.0.clone(),
            file,
            next_entry: 0,
            counter: Counter::default(),
            has_ended: false,
            takes_stand_ins: false,
        }
    }

    /// Lets the clock and `NEWID()` give what they would on this run.
    #[must_use]
    pub fn with_stand_ins(self) -> Self {
        Self { takes_stand_ins: true, ..self }
    }

    /// The next chunk, or `None` at the end and after an error.
    ///
    /// # Errors
    ///
    /// `Io`, and the script's damage after the last rows.
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        if std::mem::replace(&mut self.has_ended, true) {
            return Ok(None);
        }
        if self.next_entry == self.table.entries.len() {
            return self.table.shared.damage.clone().map_or(Ok(None), Err);
        }
        let chunk = self.read()?;
        // The next chunk's identity depends on every row before it.
        if self.table.counts_identity {
            self.counter = chunk.evaluate(&mut |_| {})?;
        }
        self.has_ended = false;
        Ok(Some(chunk))
    }

    fn read(&mut self) -> Result<Chunk> {
        let table = &self.table;
        let first = self.next_entry;
        let mut text = String::new();
        let mut starts = Vec::new();
        let mut rows = 0;
        let mut padding = 0;
        let padding_of_row = table.padding_of_row();
        while let Some(entry) = table.entries.get(self.next_entry)
            && text.len() < CHUNK_BYTES
            && padding < CHUNK_PADDING
            && rows * table.definition.columns.len() < CHUNK_CELLS
        {
            let (line, count) = match entry {
                Entry::Rows(segment) => (segment.start.line, segment.rows as usize),
                Entry::Unreadable(unreadable) => (unreadable.line, 0),
            };
            if let Entry::Rows(segment) = entry {
                // A later ALTER TABLE may pad the rows more than their own place did.
                padding += segment.signs.padding.max(count * padding_of_row);
            }
            starts.push((text.len(), line));
            match Chunk::text_of(entry, table, &mut self.file)? {
                own if text.is_empty() => text = own,
                own => text.push_str(&own),
            }
            rows += count;
            self.next_entry += 1;
        }
        let entries = first..self.next_entry;
        Ok(Chunk {
            table: table.clone(),
            text: Arc::new(text),
            starts,
            rows,
            padding,
            takes_stand_ins: self.takes_stand_ins,
            entries,
            counter: self.counter,
        })
    }
}

impl<R> Chunks<R> {
    /// The share of the table's entries that have been read.
    pub fn share(&self) -> f64 {
        self.next_entry as f64 / self.table.entries.len().max(1) as f64
    }

    /// How the script is encoded.
    pub fn encoding(&self) -> TextEncoding {
        self.table.shared.encoding
    }

    /// What is doubtful about the table as a whole.
    pub fn warnings(&self) -> &[Warning] {
        &self.table.warnings
    }

    /// Whether the script names any of the table's columns.
    pub fn has_names(&self) -> bool {
        self.table.has_names
    }
}

impl Chunk {
    /// The parts of a table's name, as it prints.
    pub fn name_of(table: &Table) -> &[String] {
        &table.0.name
    }

    pub(crate) fn text_of(
        entry: &Entry,
        table: &Contents,
        file: &mut (impl Read + Seek),
    ) -> Result<String> {
        let segment = match entry {
            Entry::Rows(segment) => segment,
            Entry::Unreadable(unreadable) => return Ok(format!("-- {}\n", unreadable.excerpt)),
        };
        if let Some(executed) = &segment.executed {
            return Ok(executed[segment.start.byte as usize..segment.end as usize].into());
        }
        let TextEncoding { page, mark_length } = table.shared.encoding;
        file.seek(SeekFrom::Start(mark_length as u64 + segment.start.byte)).map_err(Error::io)?;
        let mut bytes = vec![0; segment.length() as usize];
        file.read_exact(&mut bytes).map_err(failed_read)?;
        page.decode(&bytes).map(String::from).ok_or_else(has_changed)
    }

    /// Passes each row, and each statement whose rows cannot be had.
    ///
    /// # Errors
    ///
    /// `Malformed` if the file has changed since it was first read.
    pub fn visit<'a>(&'a self, mut visit: impl FnMut(Found<'_, 'a>)) -> Result<()> {
        self.evaluate(&mut visit).map(drop)
    }

    /// Gives the state of the identity after its last row.
    fn evaluate<'a>(&'a self, visit: &mut dyn FnMut(Found<'_, 'a>)) -> Result<Counter> {
        let mut counter = self.counter;
        let ends = self.starts.iter().skip(1).map(|(start, _)| *start).chain([self.text.len()]);
        let spans = self.starts.iter().zip(ends).map(|((start, _), end)| *start..end);
        for (entry, span) in self.table.entries[self.entries.clone()].iter().zip(spans) {
            let takes_stand_ins = self.takes_stand_ins;
            let progress = Progress { offset: span.start, counter: &mut counter, takes_stand_ins };
            evaluate::entry(&self.table, entry, &self.text[span], progress, visit)?;
        }
        Ok(counter)
    }
}
