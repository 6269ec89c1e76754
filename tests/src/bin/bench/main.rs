//! Times us and each peer on the same input in one run, having checked that our output is right.

mod backup;
mod bacpac;
mod convert;
mod geopackage;
mod inputs;
mod paths;
mod scaling;
mod spatial;
mod threads;
mod timing;
mod xml;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use sqltypes::binxml::TextOptions;
use sqltypes_tests::vectors::shared_folder;

use self::timing::Timing;

/// What every job may use.
struct Setting {
    /// The outside data and peers, if they are there.
    shared: Option<PathBuf>,
    scratch: PathBuf,
}

/// A job gives `None` if it cannot run without the outside data, or without its peer.
type Job = fn(&Setting) -> Option<Timing>;

/// Each job's name, and the ratio that it must reach.
const JOBS: &[(&str, Option<f64>, Job)] = &[
    ("hierarchyid-decode", Some(15.0), paths::decode),
    ("hierarchyid-encode", Some(20.0), paths::encode),
    ("hierarchyid-wide", None, paths::decode_wide),
    ("points-wkb", Some(5.0), spatial::points_wkb),
    ("countries-wkb", Some(7.0), spatial::countries_wkb),
    ("countries-wkt", Some(5.5), spatial::countries_wkt),
    ("xml-records", Some(12.0), |setting| xml::to_text(setting, "records", TextOptions::new())),
    ("xml-typed", Some(14.0), |setting| xml::to_text(setting, "typed", TextOptions::new())),
    ("xml-text", Some(4.0), |setting| xml::to_text(setting, "text", TextOptions::new())),
    ("xml-text-portable", Some(1.0), |setting| {
        xml::to_text(setting, "text", TextOptions::new().portable())
    }),
    ("write-spatial", Some(10.0), spatial::write),
    ("make-valid", Some(1.0), spatial::make_valid),
    ("write-xml", Some(0.7), xml::write),
    ("convert-csv", Some(1.0), |setting| convert::csv(setting, 1)),
    ("convert-csv-2-cores", None, |setting| convert::csv(setting, 2)),
    ("convert-parquet", Some(1.0), convert::parquet),
    ("convert-script", Some(0.6), |setting| convert::script(setting, "sql")),
    ("convert-script-lists", Some(0.4), |setting| convert::script(setting, "shuffled.sql")),
    ("convert-bacpac", Some(0.3), |setting| bacpac::convert_to(setting, "parquet")),
    ("convert-postgres", Some(0.3), |setting| bacpac::convert_to(setting, "postgres")),
    ("convert-backup", Some(1.2), backup::convert_to_parquet),
    ("expand-backup", Some(0.5), backup::expand),
    ("convert-gpkg", Some(3.0), geopackage::from_geojson),
    ("threads-csv", Some(1.7), |setting| threads::from(setting, "tsv", "csv")),
    ("threads-csv-to-parquet", Some(1.7), |setting| threads::from(setting, "tsv", "parquet")),
    ("threads-quoted-csv", Some(1.7), |setting| threads::from(setting, "csv", "csv")),
    ("threads-jsonl", Some(1.7), |setting| threads::from(setting, "jsonl", "csv")),
    ("threads-parquet", Some(1.7), |setting| threads::from(setting, "parquet", "csv")),
    ("threads-script", Some(1.7), |setting| threads::from(setting, "sql", "csv")),
    ("threads-bacpac", Some(1.7), |setting| threads::from(setting, "bacpac", "parquet")),
    ("two-processes", None, threads::two_processes),
    ("python-column", None, spatial::python_column),
];

/// A script of tests/python, in the project's own environment.
fn python(script: &str) -> Command {
    let interpreter =
        std::env::var_os("PYTHON").expect("`cargo xtask bench` names the interpreter");
    let mut python = Command::new(interpreter);
    python.arg(format!("{}/python/{script}", env!("CARGO_MANIFEST_DIR")));
    python
}

fn main() -> ExitCode {
    let (flags, wanted): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|arg| arg == "--json");
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let setting = Setting {
        shared: Some(shared_folder()).filter(|it| it.is_dir()),
        scratch: scratch.path().into(),
    };
    if wanted == ["scaling"] {
        scaling::print(&setting);
        return ExitCode::SUCCESS;
    }
    if let Some(unknown) = wanted.iter().find(|name| !JOBS.iter().any(|job| job.0 == *name)) {
        eprintln!("there is no job {unknown}");
        return ExitCode::from(2);
    }
    if setting.shared.is_none() {
        eprintln!(
            "there is no ../shared: spatial and CSV jobs use made-up data, and GDAL and .NET are left out"
        );
    }
    if flags.is_empty() {
        println!(
            "{:22} {:>11} {:>11} {:>7} {:>7} {:>8}  peer",
            "job", "ours", "the peer's", "ratio", "target", "of copy"
        );
    }
    for (name, target, job) in
        JOBS.iter().filter(|job| wanted.is_empty() || wanted.iter().any(|it| it == job.0))
    {
        match job(&setting) {
            None => eprintln!("{name}: left out, since its peer or its data is not here"),
            Some(timing) if flags.is_empty() => println!("{name:22} {}", timing.row(*target)),
            Some(timing) => println!("{{\"job\": \"{name}\", \"ratio\": {:.3}}}", timing.ratio()),
        }
    }
    ExitCode::SUCCESS
}
