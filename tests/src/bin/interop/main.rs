//! Has other people's programs read what we write. `cargo xtask interop` installs them.

mod backups;
mod bacpacs;
mod cases;
mod cluster;
mod database_cases;
mod dotnet;
mod exports;
mod geopackage;
mod inputs;
mod loaded;
mod postgres;
mod postgres_applications;
mod postgres_databases;
mod postgres_expressions;

use std::fs;
use std::path::Path;
use std::process::Command;

use sqltypes_tests::command::{run, sqltypes};
use sqltypes_tests::vectors::{golden_folder, shared_folder};

fn ogrinfo_opens_geojson() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let input = golden_folder().join("exports/clean.csv");
    let output = folder.path().join("places.geojson");
    let args = ["convert", "-c", "Place=geography", "-c", "Node=hierarchyid", "--to", "geojson"];
    fs::write(&output, sqltypes(&args, fs::read(input).expect("a golden file")).ok())
        .expect("room for it");
    let listing = run(Command::new("ogrinfo").args(["-ro", "-al"]).arg(output), b"").ok();
    for wanted in [
        "Feature Count: 5",
        "WGS 84",
        "Name (String) = Köln",
        "Node (String) = /3.0/",
        "POINT (-30.185 -41.205)",
    ] {
        assert!(listing.contains(wanted), "no {wanted} in {listing}");
    }
    println!("GDAL opens our GeoJSON");
}

/// A check that is given the folder of outside data.
type CheckOfFolder = fn(&Path);

/// An argument picks the checks whose names have it.
fn main() {
    let wanted = std::env::args().nth(1).unwrap_or_default();
    let own: [(&str, fn()); 6] = [
        ("postgres", postgres::check),
        ("postgres-hard", postgres_databases::check_own_cases),
        ("postgres-expressions", postgres_expressions::check),
        ("postgres-applications", postgres_applications::check_own_cases),
        ("geopackage-hard", geopackage::check_own_cases),
        ("geojson", ogrinfo_opens_geojson),
    ];
    let with_outside_data: [(&str, CheckOfFolder); 10] = [
        ("dotnet", dotnet::check),
        ("exports", exports::check),
        ("cases", |shared| cases::check(&shared.join("exports/cases"))),
        ("faults", |shared| cases::check(&shared.join("exports/faults"))),
        ("databases", database_cases::check),
        ("postgres-real", postgres_databases::check_real_files),
        ("postgres-real-applications", postgres_applications::check_real_files),
        ("geopackage-real", geopackage::check_real_files),
        ("bacpacs", bacpacs::check),
        ("backups", backups::check),
    ];
    for (_, check) in own.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        check();
    }
    let shared = shared_folder();
    for (name, check) in with_outside_data.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        if shared.is_dir() {
            check(&shared);
        } else {
            println!("{name} is left out, since there is no ../shared");
        }
    }
}
