//! The whole command from GeoJSON to a GeoPackage, beside ogr2ogr.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use sqltypes_tests::command::{self, run};

use crate::Setting;
use crate::convert::output;
use crate::inputs::{self, ADDRESSES};
use crate::timing::{Timing, Work};

const TIMES: usize = 5;

pub(crate) fn from_geojson(setting: &Setting) -> Option<Timing> {
    Command::new("ogr2ogr").arg("--version").output().ok()?;
    let input = output(setting, "geojson");
    // With numbers among the properties, we must read the file twice to settle their types.
    let mut to_geojson = Command::new(command::path());
    to_geojson.arg("convert").arg(inputs::file(setting, "tsv", TIMES));
    run(to_geojson.args(["--column=7=geography", "--infer-types", "-o"]).arg(&input), b"").ok();
    let our_file = setting.scratch.join("ours.gpkg");
    let their_file = setting.scratch.join("theirs.gpkg");
    let ours = || {
        let mut convert = Command::new(command::path());
        convert.arg("convert").arg(&input).args(["--threads=1", "-o"]).arg(&our_file);
        run(&mut convert, b"").ok();
    };
    let theirs = || {
        // The first turn finds no file to remove.
        let _ = fs::remove_file(&their_file);
        let mut ogr2ogr = Command::new("ogr2ogr");
        ogr2ogr.env("OGR_GPKG_ALLOW_THREADED_RTREE", "NO").args([&their_file, &input]);
        let start = Instant::now();
        run(&mut ogr2ogr, b"").ok();
        start.elapsed().as_secs_f64()
    };
    let size = fs::metadata(&input).expect("it is there").len() as usize;
    let timing = Timing::race(Work::Bytes(size), ours, "ogr2ogr", theirs);
    let rows = rows_by_gdal(&our_file);
    assert_eq!(rows.lines().count(), 1 + TIMES * ADDRESSES);
    assert!(rows == rows_by_gdal(&their_file), "the two files have different rows");
    Some(timing)
}

fn rows_by_gdal(file: &Path) -> String {
    let columns = "column1,column2,column4,column8";
    let to_csv = ["-f", "CSV", "-lco", "GEOMETRY=AS_WKT", "-select", columns, "/vsistdout/"];
    run(Command::new("ogr2ogr").args(to_csv).arg(file), b"").ok()
}
