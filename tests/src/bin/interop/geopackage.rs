//! GDAL validates and reads our GeoPackages, and we read those of GDAL.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use sqltypes_tests::command::{run, sqltypes};
use sqltypes_tests::vectors::{golden, golden_folder};

use crate::inputs::{real_bacpacs, rows_of, table_names};

fn text(path: &Path) -> String {
    path.display().to_string()
}

/// Converts the input to a GeoPackage, and gives its layers as GDAL reads them.
fn through_gdal(input: &Path, options: &[&str], reader_options: &[&str]) -> Value {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let output = scratch.path().join("out.gpkg");
    sqltypes(&[&["convert", &text(input), "-o", &text(&output)], options].concat(), "").ok();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("python/read_with_gdal.py");
    let mut python = Command::new("/usr/bin/python3");
    let ran = run(python.args([script, output]).args(reader_options), b"");
    assert_eq!(ran.err, "", "GDAL has nothing to complain of");
    ran.ok().parse().expect("JSON")
}

/// Whether GDAL's reading of a cell is the value that we write as JSON.
fn is_same(found: &Value, expected: &Value, gdal_type: &str) -> bool {
    match (gdal_type, found.as_str(), expected.as_str()) {
        ("Real", _, Some(decimal)) => found.as_f64() == decimal.parse().ok(),
        ("Real", ..) => {
            let single = |value: &Value| value.as_f64().map(|number| number as f32);
            found.as_f64() == expected.as_f64() || single(found) == single(expected)
        }
        ("Date" | "DateTime", Some(found), Some(expected)) => {
            milliseconds(found.trim_end_matches("+00")) == milliseconds(expected)
        }
        _ => found == expected,
    }
}

/// The digits of a time, up to its milliseconds.
fn milliseconds(time: &str) -> String {
    time.chars().filter(char::is_ascii_digit).chain("000000000".chars()).take(17).collect()
}

pub(crate) fn check_real_files(shared: &Path) {
    let mut cells = 0;
    for bacpac in real_bacpacs(shared) {
        let layers = through_gdal(&bacpac, &[], &[]);
        for table in table_names(&bacpac) {
            let layer = &layers[&table];
            let expected = rows_of(&bacpac, &table, "wkb");
            let found = layer["rows"].as_array().expect("a layer");
            assert_eq!(found.len(), expected.len(), "{table}");
            for (found, expected) in found.iter().zip(&expected) {
                for (name, expected) in expected.as_object().expect("a row") {
                    let gdal_type = layer["types"][name].as_str().unwrap_or("the shapes");
                    let found = &found[name];
                    assert!(
                        is_same(found, expected, gdal_type),
                        "{table}.{name}: {found} is not {expected}"
                    );
                    cells += 1;
                }
            }
        }
    }
    println!("GDAL validates the GeoPackage of each BACPAC, and reads its cells, {cells} in all");
}

pub(crate) fn check_own_cases() {
    hard_cases();
    every_shape();
    a_layer_of_gdal();
    println!(
        "GDAL reads the hard cases and every golden shape from a GeoPackage, and we read its own"
    );
}

fn hard_cases() {
    let layers = through_gdal(&golden_folder().join("hard-cases.sql"), &[], &[]);
    let owner = &layers["dbo.Owners"]["rows"][0];
    assert_eq!(owner["Until"], "9999/12/31 23:59:59.999+00");
    assert_eq!(owner["Seen"], "2023/12/31 23:30:00.250+00");
    assert_eq!(owner["Price"], 15.99);
    assert_eq!(owner["Share"], "0.50000000000000000000");
    assert_eq!(owner["Photo"], "0x00FF5C");
    assert_eq!(owner["Node"], "/1/2/");
    assert_eq!(layers["dbo.Owners"]["rows"][1]["Share"], "0.12345678901234567891");
    let sites = &layers["dbo.Sites"];
    assert_eq!(sites["shape_type"], "3D Measured Point");
    assert_eq!(sites["rows"][0]["Plot"], "SRID=27700;CIRCULARSTRING (0 0, 1 1, 2 0)");
    assert_eq!(sites["rows"][0]["fid"], 7);
    assert_eq!(layers["dbo.Arcs"]["shape_type"], "Circular String");
    assert_eq!(layers["dbo.Plots"]["system"], "OSGB36 / British National Grid");
    assert_eq!(layers["dbo.Sphere"]["system"], "SRID 104001");
    assert!(layers["_gpkg \"x\"; --.:y"]["rows"].is_array());
}

/// The validator of GDAL 3.6 looks for an empty shape's mark in the wrong bit, so it gets none of those.
fn every_shape() {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let input = scratch.path().join("shapes.csv");
    let rows = golden("spatial.jsonl");
    let texts = rows.iter().filter(|row| row.has("origin") && row.text("type") == "geometry");
    let texts: Vec<&str> = texts.map(|row| row.text("text")).collect();
    for (has_empty_parts, reader_options) in [(false, &[][..]), (true, &["--unvalidated"])] {
        let wanted = texts.iter().filter(|text| text.contains("EMPTY") == has_empty_parts);
        let lines: String = wanted.map(|text| format!("{text}\n")).collect();
        let stored = sqltypes(&["encode", "geometry", "--srid=3857"], lines).ok();
        fs::write(&input, format!("Shape\n{stored}")).expect("room for it");
        let layers = through_gdal(&input, &["--column=1=geometry"], reader_options);
        let wkb = sqltypes(&["decode", "geometry", "--to=wkb"], stored).ok();
        let expected: Value = wkb.lines().map(|wkb| json!({"Shape": wkb})).collect();
        assert_eq!(layers["shapes"]["rows"], expected);
    }
}

const PARCELS: &str = r#"{"type": "FeatureCollection", "name": "parcels", "features": [
    {"type": "Feature", "properties": {"name": "Köln", "area": 1.5, "sold": true, "on": "2024-03-04"},
     "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0, 1], [1, 1], [0, 0]]]}},
    {"type": "Feature", "properties": {}, "geometry": null}]}"#;

fn a_layer_of_gdal() {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let features = scratch.path().join("parcels.geojson");
    let file = scratch.path().join("parcels.gpkg");
    fs::write(&features, PARCELS).expect("room for it");
    run(Command::new("ogr2ogr").args(["-a_srs", "EPSG:4258"]).args([&file, &features]), b"").ok();
    assert_eq!(
        sqltypes(&["convert", &text(&file), "--shapes=ewkt"], "").ok(),
        "fid,geom,name,area,sold,on\n\
         1,\"SRID=4258;POLYGON ((0 0, 0 1, 1 1, 0 0))\",Köln,1.5,true,2024-03-04\n2,,,,,\n"
    );
    let load =
        ["-c=geom=geography", "--reorient", "--create-table", "--into=dbo.Parcels", "--to=sql"];
    let script = sqltypes(&[&["convert", &text(&file)], &load[..]].concat(), "").ok();
    assert!(script.contains("[geom] geography"), "{script}");
    let read_back = sqltypes(
        &["convert", "--table=dbo.Parcels", "--select=geom", "--shapes=ewkt", "--limit=1"],
        script,
    );
    assert_eq!(read_back.ok(), "geom\n\"SRID=4258;POLYGON ((0 0, 1 1, 0 1, 0 0))\"\n");
}
