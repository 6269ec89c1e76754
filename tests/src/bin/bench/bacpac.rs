//! The whole command on a BACPAC, beside only inflating its entries.

use std::fs::File;
use std::io;

use sqltypes_tests::bacpac::{field, table, utf16};
use sqltypes_tests::vectors::from_hex;

use crate::Setting;
use crate::convert::{convert, output};
use crate::inputs::{self, addresses};
use crate::timing::{Timing, Work, best};

const PARTS: usize = 20;

/// The addresses' table, and one part that has each of them.
pub(crate) fn address_table(setting: &Setting) -> (String, Vec<u8>) {
    let text = |name| (name, "[nvarchar]", "Length=60");
    let columns = [
        ("Id!", "[int]", ""),
        text("Line"),
        text("City"),
        ("State!", "[int]", ""),
        text("Code"),
        ("Place", "[sys].[geography]", ""),
        ("Key!", "[uniqueidentifier]", ""),
        ("Changed!", "[datetime]", ""),
    ];
    let row = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let number =
            |at: usize| fields[at].parse::<i32>().expect("a number").to_le_bytes().to_vec();
        let text = |at: usize| field(2, &utf16(fields[at]));
        let key = from_hex(&fields[7].replace(|it: char| !it.is_ascii_hexdigit(), ""));
        [
            number(0),
            text(1),
            text(3),
            number(4),
            text(5),
            field(8, &from_hex(fields[6])),
            field(1, &key[key.len() - 16..]),
            from_hex("AC8E00002C010000"),
        ]
        .concat()
    };
    (table("[dbo].[Address]", &columns), addresses(setting).lines().flat_map(row).collect())
}

pub(crate) fn convert_to(setting: &Setting, form: &str) -> Option<Timing> {
    let input = inputs::file(setting, "bacpac", PARTS);
    let output = output(setting, form);
    let ours = || assert_eq!(convert(&input, &output, 1), PARTS * inputs::ADDRESSES);
    let size = PARTS * address_table(setting).1.len();
    let inflate = || {
        let mut zip =
            zip::ZipArchive::new(File::open(&input).expect("it is there")).expect("a zip");
        for entry in 0..zip.len() {
            io::copy(&mut zip.by_index(entry).expect("an entry"), &mut io::sink())
                .expect("its bytes");
        }
    };
    Some(Timing::race(Work::Bytes(size), ours, "only inflating it", || best(inflate)))
}
