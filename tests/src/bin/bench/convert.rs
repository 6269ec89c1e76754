//! The whole command, beside programs that only copy the table.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use sqltypes_tests::command::{self, run};
use sqltypes_tests::vectors::from_hex;

use crate::Setting;
use crate::inputs::{self, ADDRESSES, addresses};
use crate::timing::{Timing, Work, best};

const TIMES: usize = 100;

/// We and the peers write over one file, and do not wait for the disk.
fn overwrite(path: &Path) -> File {
    File::options().create(true).write(true).truncate(false).open(path).expect("room for it")
}

/// An empty file for the output.
pub(crate) fn output(setting: &Setting, form: &str) -> PathBuf {
    let path = setting.scratch.join(format!("out.{form}"));
    File::create(&path).map(|_| path).expect("room for it")
}

/// Runs the command on the addresses, and gives the number of rows that it wrote.
pub(crate) fn convert(input: &Path, output: &Path, threads: usize) -> usize {
    let mut convert = Command::new(command::path());
    convert.arg("convert").arg(input).arg("--to").args(output.extension());
    if input.extension().is_some_and(|form| form != "bacpac" && form != "bak") {
        convert.args(["--column", "7=geography"]);
    }
    let ran = convert.args(["--threads", &threads.to_string()]).stdout(overwrite(output)).output();
    let summary = String::from_utf8(ran.expect("it runs").stderr).expect("text");
    let last_line = summary.lines().last().unwrap_or_default();
    let rows =
        last_line.split_once(" rows, 0 NULLs, 0 warnings").and_then(|(rows, _)| rows.parse().ok());
    rows.unwrap_or_else(|| panic!("{summary}"))
}

fn size(path: &Path) -> usize {
    fs::metadata(path).expect("it is there").len() as usize
}

fn copy_with_csv_crate(input: &Path, output: &Path) {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .has_headers(false)
        .from_path(input)
        .expect("it is there");
    let mut writer = csv::WriterBuilder::new()
        .delimiter(b'\t')
        .buffer_capacity(1 << 16)
        .from_writer(overwrite(output));
    let mut record = csv::ByteRecord::new();
    while reader.read_byte_record(&mut record).expect("a row") {
        writer.write_byte_record(&record).expect("room for it");
    }
    writer.flush().expect("room for it");
}

pub(crate) fn csv(setting: &Setting, threads: usize) -> Option<Timing> {
    let input = inputs::file(setting, "tsv", TIMES);
    let output = output(setting, "csv");
    convert(&input, &output, threads);
    check(&addresses(setting), &output, false);
    Some(Timing::race(
        Work::Bytes(size(&input)),
        || _ = convert(&input, &output, threads),
        "the csv crate copying the file",
        || best(|| copy_with_csv_crate(&input, &output)),
    ))
}

pub(crate) fn script(setting: &Setting, form: &str) -> Option<Timing> {
    let script = inputs::file(setting, form, TIMES);
    let output = output(setting, "csv");
    convert(&script, &output, 1);
    check(&addresses(setting), &output, true);
    let as_large = inputs::file(setting, "tsv", size(&script) / addresses(setting).len());
    let share = size(&as_large) as f64 / size(&script) as f64;
    Some(Timing::race(
        Work::Bytes(size(&script)),
        || _ = convert(&script, &output, 1),
        "the csv crate copying as many bytes",
        || best(|| copy_with_csv_crate(&as_large, &output)) / share,
    ))
}

pub(crate) fn parquet(setting: &Setting) -> Option<Timing> {
    let input = inputs::file(setting, "tsv", TIMES);
    let output = output(setting, "parquet");
    let duckdb = |task: &str, output: &Path| {
        run(crate::python("bench_parquet.py").arg(task).args([&input, output]), b"").ok()
    };
    convert(&input, &output, 1);
    assert_eq!(duckdb("compare", &output).trim(), (TIMES * ADDRESSES).to_string());
    let copy = setting.scratch.join("copy.parquet");
    Some(Timing::race(
        Work::Bytes(size(&input)),
        || _ = convert(&input, &output, 1),
        "DuckDB copying it to Parquet",
        || duckdb("copy", &copy).trim().parse().expect("seconds"),
    ))
}

fn check(table: &str, output: &Path, is_from_script: bool) {
    let converted = csv::ReaderBuilder::new().has_headers(is_from_script).from_path(output);
    let mut rows = 0;
    for (record, line) in converted.expect("it was written").records().zip(table.lines().cycle()) {
        let record = record.expect("CSV");
        let mut fields = line.split('\t').collect::<Vec<_>>();
        let stored = from_hex(fields[6]);
        let [latitude, longitude] =
            [6, 14].map(|at| f64::from_le_bytes(*stored[at..].first_chunk().expect("a point")));
        let point = format!("POINT ({longitude} {latitude})");
        // Rust prints no exponent, where GEOS has one for the smallest numbers.
        fields[6] = if record[6].contains('e') { &record[6] } else { &point };
        let changed = fields[8].replace(' ', if is_from_script { "T" } else { " " });
        fields[8] = &changed;
        assert_eq!(record, fields);
        rows += 1;
    }
    assert_eq!(rows, TIMES * table.lines().count());
}
