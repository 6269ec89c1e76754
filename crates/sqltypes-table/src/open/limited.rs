//! The first rows of a table, after which nothing more is read.

use sqltypes::Result;
use sqltypes_core::text::TextEncoding;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::passed_over::PassedOver;
use sqltypes_table_batch::source::{Job, Pieces};

pub(super) struct Limited {
    pieces: Box<dyn Pieces>,
    rows_left: u64,
}

impl Limited {
    pub(super) fn new(pieces: Box<dyn Pieces>, limit: u64) -> Self {
        Self { pieces, rows_left: limit }
    }
}

impl Pieces for Limited {
    /// Each piece is parsed at once, since only that tells how many rows it has.
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        if self.rows_left == 0 {
            return Ok(None);
        }
        let Some(parse) = self.pieces.next()? else { return Ok(None) };
        let mut batch = parse()?;
        if batch.rows as u64 >= self.rows_left {
            batch.truncate(self.rows_left as usize)?;
        }
        self.rows_left -= batch.rows as u64;
        Ok(Some(Box::new(|| Ok(batch))))
    }

    fn share(&self) -> Option<f64> {
        None
    }

    fn encoding(&self) -> Option<TextEncoding> {
        self.pieces.encoding()
    }

    fn passed_over(&self) -> PassedOver {
        self.pieces.passed_over()
    }
}
