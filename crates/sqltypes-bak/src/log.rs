//! Telling from a backup's log whether rows were changing while its pages were copied.
//!
//! ```text
//! block  := flags, u16 record count @2, u16 bytes used @4, u16 size @6, LSN @12, records,
//!           u16 offset of each record (backwards from `used`), first bytes of the sectors (from `size`)
//! record := transaction @16, operation @22, i64 rowset @48
//! ```

use std::collections::BTreeSet;

use nom::Parser;
use sqltypes_core::Result;
use sqltypes_core::kit::parse::{byte, field, unsigned};
use sqltypes_mdf::page::{Bytes, Lsn, at, le_u16, lsn, parse};
use sqltypes_mdf::{Database, Warning, WarningKind};

use crate::volume::{Joined, Volume};

const SECTOR_SIZE: usize = 512;
const STARTS_A_BLOCK: u8 = 0x10;
/// The operations that insert, delete and modify a row.
const ROW_OPERATIONS: [u8; 4] = [2, 3, 4, 6];
/// A log that names more rowsets than this is not believed to name them all.
const MAX_ROWSETS: usize = 100_000;
const WHAT: &str = "a longer log record";

struct BlockHeader {
    count: u16,
    used: usize,
    size: usize,
    lsn: Lsn,
}

/// What was going on during a backup.
#[derive(Default)]
pub(crate) struct Activity {
    changed_rowsets: BTreeSet<i64>,
    has_transactions: bool,
    has_unread_blocks: bool,
}

fn block_header(input: &[u8]) -> Bytes<'_, Option<BlockHeader>> {
    let number = |offset| at(offset, le_u16(WHAT));
    let (rest, (flags, count, used, size, lsn)) =
        (at(0, byte(WHAT)), number(2), number(4), number(6), at(12, lsn)).parse(input)?;
    let header = BlockHeader { count, used: used.into(), size: size.into(), lsn };
    let is_block =
        flags & STARTS_A_BLOCK != 0 && size > 0 && header.size.is_multiple_of(SECTOR_SIZE);
    Ok((rest, is_block.then_some(header)))
}

/// Whether a record belongs to a transaction, and the rowset in which it changes a row.
fn record(input: &[u8]) -> Bytes<'_, (bool, Option<i64>)> {
    let (_, (transaction, operation)) =
        (at(16, unsigned::<6>(WHAT)), at(22, byte(WHAT))).parse(input)?;
    let rowset = at(48, field(WHAT).map(i64::from_le_bytes));
    let (rest, rowset) =
        nom::combinator::cond(ROW_OPERATIONS.contains(&operation), rowset).parse(input)?;
    Ok((rest, (transaction != 0, rowset)))
}

impl Activity {
    /// Adds what a stream of log blocks shows from an LSN on. What is older was in the pages already.
    pub(crate) fn add_log(
        &mut self,
        log: &Joined,
        volume: &mut Volume,
        first_lsn: Lsn,
    ) -> Result<()> {
        let mut bytes = Vec::new();
        let mut position = 0;
        while position + SECTOR_SIZE as u64 <= log.size() {
            bytes.resize(SECTOR_SIZE, 0);
            log.read(volume, position, &mut bytes)?;
            // A stream is filled up with sectors that have no records.
            let Some(header) = parse(&bytes, block_header)? else {
                position += SECTOR_SIZE as u64;
                continue;
            };
            bytes.resize(header.size, 0);
            let is_whole = position + header.size as u64 <= log.size();
            if is_whole {
                log.read(volume, position, &mut bytes)?;
            }
            let is_old = Lsn(header.lsn.0, header.lsn.1, header.count) < first_lsn;
            if !is_old && (!is_whole || self.add_block(&mut bytes, &header, first_lsn).is_none()) {
                self.has_unread_blocks = true;
            }
            position += header.size as u64;
        }
        Ok(())
    }

    fn add_block(&mut self, bytes: &mut [u8], header: &BlockHeader, first_lsn: Lsn) -> Option<()> {
        for sector in 1..header.size / SECTOR_SIZE {
            bytes[sector * SECTOR_SIZE] = bytes[header.size - 1 - sector];
        }
        for number in 1..=header.count {
            if Lsn(header.lsn.0, header.lsn.1, number) < first_lsn {
                continue;
            }
            let offset =
                parse(bytes, at(header.used.checked_sub(2 * usize::from(number))?, le_u16(WHAT)))
                    .ok()?;
            let (is_in_transaction, rowset) = parse(bytes, at(offset.into(), record)).ok()?;
            self.has_transactions |= is_in_transaction;
            self.changed_rowsets.extend(rowset.filter(|_| is_in_transaction));
            (self.changed_rowsets.len() < MAX_ROWSETS).then_some(())?;
        }
        Some(())
    }

    pub(crate) fn is_quiet(&self) -> bool {
        !self.has_transactions && !self.has_unread_blocks
    }

    pub(crate) fn warning(&self, database: &Database) -> Option<Warning> {
        const RESTORE: &str = "restore it on a server to be sure";
        let tables =
            self.changed_rowsets.iter().filter_map(|rowset| database.table_of_rowset(*rowset));
        let names: BTreeSet<String> = tables.map(ToString::to_string).collect();
        let text = if !names.is_empty() {
            format!(
                "rows of {} were changing during the backup, and we do not replay its log, so some may be missing, old \
                 or never committed; {RESTORE}",
                Vec::from_iter(names).join(", ")
            )
        } else if self.has_transactions {
            format!(
                "transactions ran during the backup, and we do not replay its log; it names no table's rows, but a \
                 bulk load or a TRUNCATE would not; {RESTORE}"
            )
        } else if self.has_unread_blocks {
            format!(
                "a part of the backup's log cannot be read, so we cannot tell whether rows were changing; {RESTORE}"
            )
        } else {
            return None;
        };
        Some(Warning::new(WarningKind::Inconsistent, text))
    }
}
