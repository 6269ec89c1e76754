//! Has other people's programs read what we write. `cargo xtask interop` installs them.

mod cases;
mod dotnet;
mod exports;
mod postgres;

use std::fs;
use std::process::Command;

use sqltypes_tests::command::{run, sqltypes};
use sqltypes_tests::vectors::{golden_folder, shared_folder};

fn ogrinfo_opens_geojson() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let (input, output) =
        (golden_folder().join("exports/clean.csv"), folder.path().join("places.geojson"));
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

fn main() {
    postgres::check();
    ogrinfo_opens_geojson();
    let shared = shared_folder();
    if shared.is_dir() {
        dotnet::check(&shared);
        exports::check(&shared);
        cases::forms(&shared);
        cases::bacpacs(&shared);
    } else {
        println!(
            "left out, since there is no ../shared: Microsoft's Binary XML reader, and the public exports"
        );
    }
}
