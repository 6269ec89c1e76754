//! Times us and each peer on the same input in one run, having checked that our output is right.

mod bacpac;
mod convert;
mod paths;
mod scaling;
mod spatial;
mod timing;
mod xml;

use std::path::PathBuf;
use std::process::ExitCode;

use sqltypes_tests::vectors::shared_folder;

use self::timing::Timing;

/// What every job may use.
struct Setting {
    /// The outside data and peers, if they are there.
    shared: Option<PathBuf>,
    scratch: PathBuf,
}

/// A job gives `None` if it cannot run without the outside data.
type Job = fn(&Setting) -> Option<Timing>;

/// Each job's name, and the ratio that it must reach.
const JOBS: &[(&str, Option<f64>, Job)] = &[
    ("hierarchyid-decode", Some(5.0), paths::decode),
    ("hierarchyid-encode", Some(5.0), paths::encode),
    ("points-wkb", Some(3.0), spatial::points_wkb),
    ("countries-wkb", Some(4.0), spatial::countries_wkb),
    ("countries-wkt", Some(3.0), spatial::countries_wkt),
    ("xml-records", Some(6.0), |setting| xml::to_text(setting, "records")),
    ("xml-typed", Some(10.0), |setting| xml::to_text(setting, "typed")),
    ("xml-text", Some(3.0), |setting| xml::to_text(setting, "text")),
    ("convert-csv", Some(1.0 / 3.0), |setting| convert::csv(setting, 1)),
    ("convert-csv-2-cores", None, |setting| convert::csv(setting, 2)),
    ("convert-bacpac", None, bacpac::to_parquet),
    ("write-spatial", None, spatial::write),
    ("write-xml", None, xml::write),
    ("python-column", None, spatial::python_column),
];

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
            "{:20} {:>11} {:>11} {:>7} {:>7} {:>8}  peer",
            "job", "ours", "the peer's", "ratio", "target", "of copy"
        );
    }
    for (name, target, job) in
        JOBS.iter().filter(|job| wanted.is_empty() || wanted.iter().any(|it| it == job.0))
    {
        match job(&setting) {
            None => eprintln!("{name}: left out, since it needs ../shared"),
            Some(timing) if flags.is_empty() => println!("{name:20} {}", timing.row(*target)),
            Some(timing) => println!("{{\"job\": \"{name}\", \"ratio\": {:.3}}}", timing.ratio()),
        }
    }
    ExitCode::SUCCESS
}
