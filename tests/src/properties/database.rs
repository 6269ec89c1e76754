//! The readers of data files and backups. A whole file is too large to be a fuzzer's input, so an input
//! is a list of changes to one that we have built.

use std::io::Cursor;
use std::sync::LazyLock;

use sqltypes_bak::{Backup, Database};
use sqltypes_mdf::DataFile;

use super::accepted;
use crate::database::backup::{self, Set, log_block};
use crate::database::compression::{Container, compressed, sample_payloads};
use crate::database::pages::{Pages, Protection};
use crate::database::{build, samples};

/// A file, and the offsets that are worth changing, since most of its bytes are unused.
struct Original {
    bytes: Vec<u8>,
    offsets: Vec<usize>,
}

/// Checksums would stop nearly every change before it reached a parser.
fn unprotected() -> Pages {
    let mut pages = build(&samples::all_kinds());
    pages.protection = Protection::None;
    pages
}

fn plain_backup() -> Vec<u8> {
    let mut pages = build(&[samples::altered()]);
    pages.protection = Protection::None;
    backup::bytes(&[Set { log: log_block(2, 0), ..Set::full(&pages) }])
}

static DATA_FILE: LazyLock<Original> = LazyLock::new(|| Original::new(unprotected().file(1)));
static BACKUPS: LazyLock<[Original; 2]> =
    LazyLock::new(|| [plain_backup(), compressed(&plain_backup(), 2)].map(Original::new));

impl Original {
    fn new(bytes: Vec<u8>) -> Self {
        let is_used = |offset: &usize| {
            bytes[offset.saturating_sub(4)..=*offset].iter().any(|byte| !matches!(byte, 0 | 0xFF))
        };
        Self { offsets: (0..bytes.len()).filter(is_used).collect(), bytes }
    }

    /// Each four bytes of the input pick an offset, and give the byte that is put there.
    fn changed(&self, input: &[u8]) -> Cursor<Vec<u8>> {
        let mut bytes = self.bytes.clone();
        for &[a, b, c, byte] in input.as_chunks().0 {
            bytes[self.offsets[u32::from_le_bytes([a, b, c, 0]) as usize % self.offsets.len()]] =
                byte;
        }
        Cursor::new(bytes)
    }
}

pub(super) fn change_seeds() -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..10).map(|_| (0..8).map(|_| random.u8(..)).collect()).collect()
}

/// Every table ends, and each row has a printable value for each column.
fn read_all(database: &Database, file_size: usize) {
    for table in database.tables() {
        let mut rows = table.rows();
        let mut calls = 0;
        loop {
            calls += 1;
            assert!(calls < file_size, "{table} has more rows than its file has bytes");
            match accepted(rows.next_row()) {
                Some(None) => break,
                Some(Some(row)) => assert_eq!(
                    row.iter().map(ToString::to_string).collect::<Vec<_>>().len(),
                    table.columns().len()
                ),
                None => {}
            }
        }
    }
}

pub(super) fn data_file(input: &[u8]) {
    if let Some(database) =
        accepted(DataFile::new(DATA_FILE.changed(input)).allow_inconsistent(true).open())
    {
        read_all(&database, DATA_FILE.bytes.len());
    }
}

pub(super) fn backup(input: &[u8]) {
    for original in &*BACKUPS {
        if let Some(database) = accepted(Backup::new(original.changed(input)).open()) {
            read_all(&database, BACKUPS[0].bytes.len());
        }
    }
}

pub(super) fn block_seeds() -> Vec<Vec<u8>> {
    sample_payloads()
        .into_iter()
        .cycle()
        .take(10)
        .zip(0..)
        .map(|(payload, extra)| [payload, vec![extra]].concat())
        .collect()
}

/// What a compressed block expands to does not depend on the container's version.
pub(super) fn compressed_block(input: &[u8]) {
    let [first, second] = [1, 2].map(|version| {
        let mut container = Container::new(version);
        container.add_block(1, 512, input);
        let mut output = [0; 512];
        accepted(sqltypes_bak::expand(Cursor::new(container.bytes), &mut output)).map(|_| output)
    });
    assert_eq!(first, second);
}
