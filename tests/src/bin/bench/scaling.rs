//! How the command's time and peak memory grow at ten times the size.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use sqltypes_tests::command::{self, sqltypes};
use sqltypes_tests::database::{self, backup, samples};
use sqltypes_tests::{bacpac, workbook};

use crate::Setting;

/// Makes an input of a given size.
type Input = fn(usize) -> String;

const CASES: &[(&str, &str, usize, Input)] = &[
    ("a zigzag's points", "geometry", 100_000, zigzag),
    ("a zigzag's points", "geography", 100_000, zigzag),
    ("a polygon's holes", "geometry", 4000, holes),
    ("a polygon's holes", "geography", 4000, holes),
    ("a collection's members", "geometry", 100_000, |n| {
        collection(n, "GEOMETRYCOLLECTION (POINT (1 2))")
    }),
    ("its empty members", "geometry", 100_000, |n| collection(n, "POLYGON EMPTY")),
    ("attributes on one element", "xml", 50_000, |n| {
        format!("<a{}/>", each(n, |i| format!(" a{i}=\"\"")))
    }),
    ("namespaces in scope", "xml", 50_000, |n| {
        format!(
            "<a{}>{}</a>",
            each(n, |i| format!(" xmlns:p{i}=\"u{i}\"")),
            each(n, |i| format!("<p{i}:b/>"))
        )
    }),
    ("distinct names", "xml", 100_000, |n| each(n, |i| format!("<n{i}/>"))),
];

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// Long, slanted teeth, so that all their bounding boxes overlap.
fn zigzag(count: usize) -> String {
    let corner = |i: usize| {
        format!(", {} {}", 1 + 20 * (i % 2), (20 * (i % 2)) as f64 + 10.0 * i as f64 / count as f64)
    };
    format!("POLYGON ((0 0{}, 0 40, 0 0))", each(count, corner))
}

/// The zigzag, with one more ring that crosses each of its teeth twice.
fn crossed_zigzag(count: usize) -> String {
    zigzag(count).replace("))", "), (9 -1, 12 -1, 12 45, 9 45, 9 -1))")
}

fn mending(setting: &Setting) {
    for sql_type in ["geometry", "geography"] {
        let args = format!("encode {sql_type} --make-valid --file");
        row(setting, "crossings to mend", &args, 40_000, &[20_000, 200_000].map(crossed_zigzag));
    }
}

fn holes(count: usize) -> String {
    let side = count.isqrt() + 1;
    let hole = |i: usize| {
        let [x, y, size] =
            [(i % side) as f64, (i / side) as f64, 0.5].map(|it| 8.0 * it / side as f64);
        let [left, bottom, right, top] = [1.0 + x, 1.0 + y, 1.0 + x + size, 1.0 + y + size];
        format!(
            ", ({left} {bottom}, {left} {top}, {right} {top}, {right} {bottom}, {left} {bottom})"
        )
    };
    format!("POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0){})", each(count, hole))
}

fn collection(count: usize, member: &str) -> String {
    format!("GEOMETRYCOLLECTION ({})", vec![member; count].join(", "))
}

/// A form, and the text before, of and after its rows.
const FORMS: [(&str, &str, &str, &str); 3] = [
    (
        "rows of a script",
        "",
        "INSERT [dbo].[T] ([Id], [Town], [geometry]) VALUES (1, N'Town', 0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0)\n",
        "",
    ),
    (
        "rows of Markdown",
        "| Id | geometry |\n|---|---|\n",
        "| 1 | 0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0 |\n",
        "",
    ),
    (
        "Features",
        r#"{"type":"FeatureCollection","features":["#,
        r#"{"type":"Feature","properties":{"Id":1},"geometry":{"type":"Point","coordinates":[1.5,2]}},"#,
        "null]}",
    ),
];

/// The best seconds of three runs, and the peak memory in MB as GNU time gives it.
fn measure(setting: &Setting, args: &str, file: &Path, exit_code: i32) -> (f64, f64) {
    let report = setting.scratch.join("memory");
    let run = |_| {
        let mut timed = Command::new("time");
        timed
            .args(["-f", "%M", "-o"])
            .arg(&report)
            .arg(command::path())
            .args(args.split(' '))
            .arg(file);
        let start = Instant::now();
        let status = timed.stdout(Stdio::null()).stderr(Stdio::null()).status().expect("GNU time");
        assert_eq!(status.code(), Some(exit_code), "{args}");
        start.elapsed().as_secs_f64()
    };
    let seconds = (0..3).map(run).fold(f64::MAX, f64::min);
    let report = fs::read_to_string(&report).expect("a report");
    let kibibytes: f64 =
        report.lines().last().and_then(|line| line.parse().ok()).expect("a number");
    (seconds, kibibytes * 1024.0 / 1e6)
}

fn row(setting: &Setting, what: &str, args: &str, size: usize, inputs: &[impl AsRef<[u8]>; 2]) {
    let files = ["small", "large"].map(|name| setting.scratch.join(name));
    for (file, input) in files.iter().zip(inputs) {
        fs::write(file, input).expect("room for it");
    }
    row_of_files(setting, what, args, size, &files);
}

fn row_of_files(setting: &Setting, what: &str, args: &str, size: usize, files: &[PathBuf; 2]) {
    let exit_code = i32::from(what.ends_with(REFUSED));
    let [small, large] = files.each_ref().map(|file| measure(setting, args, file, exit_code));
    let time = large.0 / small.0;
    let memory = large.1 / small.1;
    let task = args.trim_end_matches(" --file").split(" -").next().unwrap_or(args);
    println!(
        "{what:26} {task:17} {size:8} {:8.3} {:8.3} {time:6.1} {:7.0} {:7.0} {memory:6.1}",
        small.0, large.0, small.1, large.1
    );
}

pub(crate) fn print(setting: &Setting) {
    println!(
        "{:26} {:17} {:>8} {:>8} {:>8} {:>6} {:>7} {:>7} {:>6}",
        "growing", "task", "n", "s at n", "at 10n", "times", "MB at n", "at 10n", "times"
    );
    for &(what, sql_type, size, make) in CASES {
        let texts = [size, 10 * size].map(make);
        row(setting, what, &format!("encode {sql_type} --file"), size, &texts);
        let encoded = texts.map(|text| {
            let ran = sqltypes(&["encode", sql_type, "--file", "-"], text);
            assert_eq!(ran.err, "", "an invalid shape would end the check early");
            ran.ok()
        });
        row(setting, what, &format!("decode {sql_type} --file"), size, &encoded);
    }
    let rows =
        |count: usize| "1,Town,0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0\n".repeat(count);
    row(setting, "rows", "convert -c 3=geography", 500_000, &[500_000, 5_000_000].map(rows));
    for (what, start, one, end) in FORMS {
        let inputs = [100_000, 1_000_000].map(|count| [start, &one.repeat(count), end].concat());
        row(setting, what, "convert -c geometry=geography", 100_000, &inputs);
    }
    let (model, part) = crate::bacpac::address_table(setting);
    let bacpacs =
        [5, 50].map(|parts| bacpac::bytes(&model, &vec![("dbo.Address", &part[..]); parts]));
    row(setting, "rows of a BACPAC", "convert --to parquet", 5 * 19_614, &bacpacs);
    row(setting, "the same, to PostgreSQL", "convert --to postgres", 5 * 19_614, &bacpacs);
    row(setting, "the same, to a GeoPackage", "convert --to gpkg", 5 * 19_614, &bacpacs);
    let (_, start, one, end) = FORMS[2];
    let features = [200_000, 2_000_000].map(|count| [start, &one.repeat(count), end].concat());
    row(setting, "Features, to a GeoPackage", "convert --to gpkg", 200_000, &features);
    mending(setting);
    wide_and_many_tables(setting);
    wide_and_many_layers(setting);
    backups(setting);
}

/// The larger backup of rows has 2 GB.
fn backups(setting: &Setting) {
    let files = [("small", 75), ("large", 750)].map(|(name, times)| {
        let path = setting.scratch.join(name);
        crate::backup::write_addresses(setting, &path, times);
        path
    });
    row_of_files(setting, "rows of a backup", "convert --to parquet", 75 * 19_614, &files);
    row_of_files(setting, "rows of a backup", "tables", 75 * 19_614, &files);
    let of_tables = |count: usize| {
        let tables: Vec<_> = (0..count).map(|i| samples::numbered(&format!("T{i}"), 1)).collect();
        backup::bytes(&[backup::Set::full(&database::build(&tables))])
    };
    row(
        setting,
        "tables of a backup",
        "convert --to postgres",
        1000,
        &[1000, 10_000].map(of_tables),
    );
}

fn wide_and_many_layers(setting: &Setting) {
    let scripts = [300, 3000].map(|count| {
        each(count, |i| {
            format!("CREATE TABLE T{i} (Shape geometry) INSERT T{i} VALUES ('POINT (1 2)')\n")
        })
    });
    row(setting, "layers, written", "convert --to gpkg", 300, &scripts);
    let files = scripts.map(|script| {
        let path = setting.scratch.join("layers.gpkg");
        sqltypes(&["convert", "-o", &path.to_string_lossy()], script).ok();
        fs::read(path).expect("it was written")
    });
    row(setting, "layers, read", "convert --to postgres", 300, &files);
    let decimals = [50, 500].map(|count| {
        let columns: Vec<_> = (0..count).map(|i| format!("c{i} decimal(38, 2)")).collect();
        let insert = |value| format!("INSERT T VALUES ({})\n", vec![value; count].join(", "));
        let rows = insert("1.25").repeat(2000) + &insert("12345678901234567890.12");
        format!("CREATE TABLE T ({})\n{rows}", columns.join(", "))
    });
    row(setting, "columns of long decimals", "convert --to gpkg", 50, &decimals);
}

/// The name of a case ends in this if its input must be refused.
const REFUSED: &str = "(refused)";

fn wide_and_many_tables(setting: &Setting) {
    let keys = |count| each(count, |i| format!("{{\"k{i}\":1}}\n"));
    row(
        setting,
        &format!("JSON's keys {REFUSED}"),
        "convert",
        30_000,
        &[30_000, 300_000].map(keys),
    );
    let commas = |count| format!("a,b\n1,2\n{}\n", ",".repeat(count));
    row(
        setting,
        &format!("a row's commas {REFUSED}"),
        "convert",
        5_000_000,
        &[5_000_000, 50_000_000].map(commas),
    );
    row(setting, "tables of a BACPAC", "tables", 1000, &[1000, 10_000].map(bacpac_of_tables));
    let script = |count| {
        each(count, |i| format!("CREATE TABLE T{i} (Id int)\n"))
            + &each(3 * count, |i| format!("INSERT T{} VALUES (1)\n", i % count))
    };
    row(setting, "tables of a script", "tables", 2000, &[2000, 20_000].map(script));
    let schemas =
        |count| each(count, |i| format!("CREATE TABLE S{i}.T (Id int PRIMARY KEY DEFAULT 1)\n"));
    row(
        setting,
        "schemas of a script",
        "convert --to postgres",
        1000,
        &[1000, 10_000].map(schemas),
    );
    let sheets = |count| {
        let names: Vec<_> = (0..count).map(|i| format!("Sheet{i}")).collect();
        let one_cell = r#"<row><c><v>1</v></c></row>"#;
        workbook::bytes(
            &names.iter().map(|name| (name.as_str(), "visible", one_cell)).collect::<Vec<_>>(),
        )
    };
    row(setting, "sheets of a workbook", "tables", 300, &[300, 3000].map(sheets));
}

fn bacpac_of_tables(count: usize) -> Vec<u8> {
    let model = each(count, |i| bacpac::table(&format!("[dbo].[T{i}]"), &[("Id!", "[int]", "")]));
    let folders: Vec<_> = (0..count).map(|i| format!("dbo.T{i}")).collect();
    bacpac::bytes(
        &model,
        &folders.iter().map(|folder| (folder.as_str(), &[1, 0, 0, 0][..])).collect::<Vec<_>>(),
    )
}
