//! Going through the pages that hold a rowset's rows.

use sqltypes_core::{Result, bail};

use crate::allocation::Allocated;
use crate::layout::Rowset;
use crate::page::{PAGE_SIZE, Page, PageId, kind};
use crate::pager::{Pager, new_buffer};

/// A heap's pages come in the file's order, and a clustered table's in that of its key.
pub(crate) struct Walk {
    pager: Pager,
    allocated: Allocated,
    is_clustered: bool,
    /// The next page of a clustered table's chain.
    next: Option<PageId>,
    pages_read: u64,
}

impl Walk {
    pub(crate) fn new(pager: &Pager, rowset: &Rowset) -> Result<Self> {
        let allocated = Allocated::read(pager, rowset.first_iam)?;
        let next = if rowset.is_clustered {
            head_of_chain(pager, &allocated, rowset.first_page)?
        } else {
            None
        };
        Ok(Self {
            pager: pager.clone(),
            allocated,
            is_clustered: rowset.is_clustered,
            next,
            pages_read: 0,
        })
    }

    /// The share of its pages that have been read.
    pub(crate) fn share(&self) -> f64 {
        self.pages_read as f64 / self.allocated.count.max(1) as f64
    }

    /// Reads the next page of rows into the buffer, and is false if there is none.
    pub(crate) fn next_page(&mut self, buffer: &mut [u8; PAGE_SIZE]) -> Result<bool> {
        if let Some(id) = self.next {
            if !self.allocated.take(id) {
                bail!(
                    Malformed,
                    "the chain of its pages is damaged: {id} comes twice, or is not the table's"
                );
            }
            self.next =
                self.pager.read(id, buffer)?.of_kind(kind::ROWS, "a page of rows")?.header.next;
            self.pages_read += 1;
            return Ok(true);
        }
        while let Some(id) = self.allocated.take_first() {
            self.pages_read += 1;
            match self.pager.read(id, buffer)?.header.kind {
                kind::ROWS if self.is_clustered => {
                    bail!(
                        Malformed,
                        "the chain of its pages is damaged: it leaves out {id}, which has rows"
                    );
                }
                kind::ROWS => return Ok(true),
                kind::INDEX | kind::IAM => {}
                other => bail!(
                    Malformed,
                    "expected rows or an index in {id}, found a page of type {other}"
                ),
            }
        }
        Ok(false)
    }
}

/// The catalog's pointer to the first page is nearly always right, and spares a search.
fn head_of_chain(
    pager: &Pager,
    allocated: &Allocated,
    hint: Option<PageId>,
) -> Result<Option<PageId>> {
    let is_head = |page: Page<'_>| page.header.kind == kind::ROWS && page.header.previous.is_none();
    let mut buffer = new_buffer();
    for id in hint.filter(|id| allocated.has(*id)).into_iter().chain(allocated.left()) {
        if is_head(pager.read(id, &mut buffer)?) {
            return Ok(Some(id));
        }
    }
    Ok(None)
}
