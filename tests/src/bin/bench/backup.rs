//! The whole command on a backup beside the same on a BACPAC, and expanding a real backup beside inflating it.

use std::fs::{self, File};
use std::io::{BufWriter, Cursor, Read, Write};
use std::path::Path;
use std::sync::Arc;

use sqltypes_tests::database::backup::{self, Set};
use sqltypes_tests::database::build;
use sqltypes_tests::database::table::{Table, hex, int, text};

use crate::Setting;
use crate::convert::{convert, output};
use crate::inputs::{self, ADDRESSES, addresses};
use crate::timing::{Timing, Work, best};

const TIMES: usize = 20;

/// Writes a plain backup of the table that the BACPAC has, with the addresses so many times over.
pub(crate) fn write_addresses(setting: &Setting, path: &Path, times: usize) {
    let columns = "Id int key; Line nvarchar(60); City nvarchar(60); State int required; Code nvarchar(60); \
                   Place geography; Key uniqueidentifier required; Changed datetime required";
    let row = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let number = |at: usize| int(fields[at].parse().expect("a number"));
        let key = fields[7].replace(|it: char| !it.is_ascii_hexdigit(), "");
        let [line, city, code] = [1, 3, 5].map(|at| text(fields[at]));
        vec![
            number(0),
            line,
            city,
            number(4),
            code,
            hex(fields[6]),
            hex(&key[key.len() - 32..]),
            hex("2C010000AC8E0000"),
        ]
    };
    let mut table = Table::new("Address", columns, addresses(setting).lines().map(row));
    table.repeats = times - 1;
    let file = BufWriter::new(File::create(path).expect("room for it"));
    backup::write(file, &[Set::full(&build(&[table]))], (1, 1)).expect("room for it");
}

pub(crate) fn convert_to_parquet(setting: &Setting) -> Option<Timing> {
    let bacpac = inputs::file(setting, "bacpac", TIMES);
    let backup = setting.scratch.join("in.bak");
    write_addresses(setting, &backup, TIMES);
    let [from_backup, from_bacpac] = [&backup, &bacpac].map(|input| {
        let rows = output(setting, "csv");
        convert(input, &rows, 1);
        fs::read(rows).expect("it was written")
    });
    assert!(from_backup == from_bacpac, "the two inputs have different rows");
    let output = output(setting, "parquet");
    let run = |input: &Path| assert_eq!(convert(input, &output, 1), TIMES * ADDRESSES);
    Some(Timing::race(
        Work::Values(TIMES * ADDRESSES),
        || run(&backup),
        "the same rows from a BACPAC",
        || best(|| run(&bacpac)),
    ))
}

pub(crate) fn expand(setting: &Setting) -> Option<Timing> {
    let sample = setting.shared.as_ref()?.join("exports/public/backups/AdventureWorksLT2025.bak");
    let compressed: Arc<[u8]> = fs::read(sample).expect("the sample").into();
    let expand = |out: &mut [u8]| {
        sqltypes_bak::expand(Cursor::new(compressed.clone()), out).expect("it expands")
    };
    let mut plain = vec![0; expand(&mut []) as usize];
    expand(&mut plain);
    let mut deflater =
        flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::default());
    deflater.write_all(&plain).expect("room for it");
    let deflated = deflater.finish().expect("room for it");
    let mut inflated = plain.clone();
    let mut inflate = || {
        flate2::bufread::DeflateDecoder::new(&deflated[..])
            .read_exact(&mut inflated)
            .expect("it inflates")
    };
    Some(Timing::race(
        Work::Bytes(plain.len()),
        || _ = expand(&mut plain),
        "inflating the same bytes",
        || best(&mut inflate),
    ))
}
