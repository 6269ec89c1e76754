//! The whole command, beside the csv crate copying the file.

use std::fs::{self, File};
use std::process::{Command, Stdio};

use sqltypes::Geography;
use sqltypes_tests::command;
use sqltypes_tests::vectors::{from_hex, to_hex};

use crate::Setting;
use crate::timing::{Timing, Work, best};

/// AdventureWorks' addresses, or a table like it.
pub(crate) fn addresses(setting: &Setting) -> String {
    if let Some(shared) = &setting.shared {
        return fs::read_to_string(shared.join("exports/public/Address.csv"))
            .expect("the public export");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let row = |id: u32| {
        let point = Geography::from_xy(random.f64() * 360.0 - 180.0, random.f64() * 180.0 - 90.0)
            .expect("a place");
        let (hex, key) = (to_hex(point.as_bytes()), random.u128(..));
        format!(
            "{id}\t{id} Main Street\t\tTown\t79\t98011\t{hex}\t{key:036X}\t2020-01-01 00:00:00.000\n"
        )
    };
    (1..=19_614).map(row).collect()
}

/// Both write over one file, and neither waits for the disk.
pub(crate) fn csv(setting: &Setting, threads: usize) -> Option<Timing> {
    let (input, output, table) =
        (setting.scratch.join("in.tsv"), setting.scratch.join("out.csv"), addresses(setting));
    fs::write(&input, table.repeat(100)).expect("room for it");
    let overwrite = || {
        File::options().create(true).write(true).truncate(false).open(&output).expect("room for it")
    };
    let ours = || {
        let mut convert = Command::new(command::path());
        convert.arg("convert").arg(&input).args([
            "--column",
            "7=geography",
            "--threads",
            &threads.to_string(),
        ]);
        assert!(
            convert.stdout(overwrite()).stderr(Stdio::null()).status().expect("it runs").success()
        );
    };
    let theirs = || {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(b'\t')
            .has_headers(false)
            .from_path(&input)
            .expect("it is there");
        let mut writer = csv::WriterBuilder::new()
            .delimiter(b'\t')
            .buffer_capacity(1 << 16)
            .from_writer(overwrite());
        let mut record = csv::ByteRecord::new();
        while reader.read_byte_record(&mut record).expect("a row") {
            writer.write_byte_record(&record).expect("room for it");
        }
        writer.flush().expect("room for it");
    };
    File::create(&output).expect("room for it");
    ours();
    check(
        &table,
        &mut csv::ReaderBuilder::new()
            .has_headers(false)
            .from_path(&output)
            .expect("it was written"),
    );
    Some(Timing::race(
        Work::Bytes(100 * table.len()),
        ours,
        "the csv crate copying the file",
        || best(theirs),
    ))
}

fn check(table: &str, converted: &mut csv::Reader<File>) {
    let mut rows = 0;
    for (record, line) in converted.records().zip(table.lines().cycle()) {
        let (record, mut fields) = (record.expect("CSV"), line.split('\t').collect::<Vec<_>>());
        let stored = from_hex(fields[6]);
        let [latitude, longitude] =
            [6, 14].map(|at| f64::from_le_bytes(*stored[at..].first_chunk().expect("a point")));
        let point = format!("POINT ({longitude} {latitude})");
        // Rust prints no exponent, where GEOS has one for the smallest numbers.
        fields[6] = if record[6].contains('e') { &record[6] } else { &point };
        assert_eq!(record, fields);
        rows += 1;
    }
    assert_eq!(rows, 100 * table.lines().count());
}
