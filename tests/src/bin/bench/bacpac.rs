//! The whole command on a BACPAC, beside only inflating its entries.

use std::fs::File;
use std::io;
use std::process::Command;

use sqltypes_tests::bacpac::{self, field, table, utf16};
use sqltypes_tests::command;
use sqltypes_tests::vectors::from_hex;

use crate::Setting;
use crate::convert::addresses;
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
        let (number, text) = (
            |at: usize| fields[at].parse::<i32>().expect("a number").to_le_bytes().to_vec(),
            |at: usize| field(2, &utf16(fields[at])),
        );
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

pub(crate) fn to_parquet(setting: &Setting) -> Option<Timing> {
    let (input, (model, part)) = (setting.scratch.join("in.bacpac"), address_table(setting));
    bacpac::write(
        File::create(&input).expect("room for it"),
        &model,
        [("dbo.Address", &part[..]); PARTS],
    );
    let ours = || {
        let mut convert = Command::new(command::path());
        convert.arg("convert").arg(&input).args(["--to", "parquet", "--threads", "1"]);
        let ran = convert
            .stdout(File::create(setting.scratch.join("out.parquet")).expect("room for it"))
            .output()
            .expect("it runs");
        assert_eq!(
            String::from_utf8_lossy(&ran.stderr),
            format!("{} rows, 0 NULLs, 0 warnings\n", PARTS * 19_614)
        );
    };
    let inflate = || {
        let mut zip =
            zip::ZipArchive::new(File::open(&input).expect("it is there")).expect("a zip");
        for entry in 0..zip.len() {
            io::copy(&mut zip.by_index(entry).expect("an entry"), &mut io::sink())
                .expect("its bytes");
        }
    };
    Some(Timing::race(Work::Bytes(PARTS * part.len()), ours, "only inflating it", || best(inflate)))
}
