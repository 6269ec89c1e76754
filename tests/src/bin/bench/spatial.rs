//! Geography, beside GDAL, the wkt and geo crates, and shapely.

use std::f64::consts::TAU;
use std::fs;
use std::hint::black_box;
use std::process::Command;

use geo::Validation;
use serde_json::Value;
use sqltypes::Geography;
use sqltypes::spatial::{BuildOptions, GeographyRef, WriteOptions};
use sqltypes_tests::command::run;
use sqltypes_tests::vectors::{self, from_hex, to_hex};
use wkt::TryFromWkt;

use crate::Setting;
use crate::inputs::addresses;
use crate::timing::{Timing, Work, best};

fn points(setting: &Setting) -> Vec<Vec<u8>> {
    addresses(setting)
        .lines()
        .map(|line| from_hex(line.split('\t').nth(6).expect("a seventh column")))
        .collect()
}

/// The countries, each with the server's WKB; or as many made-up ones, with none.
fn countries(setting: &Setting) -> (Vec<Vec<u8>>, Vec<String>) {
    if let Some(shared) = &setting.shared {
        let rows = vectors::read(&shared.join("vectors/public/spatial.jsonl"));
        let countries = rows.iter().filter(|row| row.name().starts_with("wwi-countries"));
        return countries.map(|row| (row.bytes(), row.text("wkb").to_owned())).unzip();
    }
    let mut random = fastrand::Rng::with_seed(1);
    let mut corner = |index: i32| {
        let ((sin, cos), radius) =
            ((f64::from(index) * TAU / 500.0).sin_cos(), 5.0 + random.f64() / 10.0);
        (radius * cos, radius * sin)
    };
    let mut country =
        || Geography::try_from(geo::Polygon::new((0..500).map(&mut corner).collect(), vec![]));
    ((0..190).map(|_| country().expect("a ring").into_bytes()).collect(), Vec::new())
}

fn size(values: &[Vec<u8>]) -> usize {
    values.iter().map(Vec::len).sum()
}

fn hex_lines(values: &[Vec<u8>]) -> String {
    values.iter().map(|value| to_hex(value) + "\n").collect()
}

/// Takes a turn of GDAL, and gives the seconds for one pass of `job`.
fn gdal(
    setting: &Setting,
    values: &[Vec<u8>],
    job: &'static str,
) -> Option<impl Fn() -> f64 + use<>> {
    let runner = setting.shared.as_ref()?.join("peers/gdal/run");
    let file = setting.scratch.join("values.hex");
    fs::write(&file, hex_lines(values)).expect("room for it");
    let count = values.len() as f64;
    Some(move || {
        let lines = run(Command::new("bash").arg(&runner).arg("geography").arg(&file), b"").ok();
        let mut results = lines.lines().map(|line| line.parse::<Value>().expect("JSON"));
        results
            .find(|it| it["job"] == job)
            .and_then(|it| it["ns_per_value"].as_f64())
            .expect("a time")
            * count
            / 1e9
    })
}

#[inline]
fn read(bytes: &[u8]) -> GeographyRef<'_> {
    GeographyRef::from_bytes(black_box(bytes)).expect("good bytes")
}

/// Like GDAL's runner, this writes each value over the last.
fn race_wkb(setting: &Setting, values: &[Vec<u8>], work: Work) -> Option<Timing> {
    let mut wkb = Vec::new();
    let ours = || {
        for value in values {
            wkb.clear();
            read(value).write_wkb(&mut wkb, WriteOptions::new()).expect("no full globe");
            black_box(&wkb);
        }
    };
    Some(Timing::race(work, ours, "GDAL", gdal(setting, values, "wkb")?))
}

pub(crate) fn points_wkb(setting: &Setting) -> Option<Timing> {
    let values = points(setting);
    for value in &values {
        assert_eq!(
            read(value).to_wkb().expect("a point"),
            [&[1, 1, 0, 0, 0], &value[14..22], &value[6..14]].concat()
        );
    }
    race_wkb(setting, &values, Work::Values(values.len()))
}

pub(crate) fn countries_wkb(setting: &Setting) -> Option<Timing> {
    let (values, expected) = countries(setting);
    assert!(
        values
            .iter()
            .zip(expected)
            .all(|(value, wkb)| to_hex(&read(value).to_wkb().expect("a country")) == wkb)
    );
    Some(race_wkb(setting, &values, Work::Bytes(size(&values)))?.beside_copy(&values))
}

pub(crate) fn countries_wkt(setting: &Setting) -> Option<Timing> {
    let (values, _) = countries(setting);
    let shapes: Vec<geo::Geometry> =
        values.iter().map(|value| read(value).try_into().expect("a country")).collect();
    for (value, shape) in values.iter().zip(&shapes) {
        assert_eq!(&geo::Geometry::try_from_wkt_str(&read(value).to_wkt()).expect("WKT"), shape);
    }
    let mut our_text = String::new();
    let mut their_text = String::new();
    let ours = || {
        for value in &values {
            our_text.clear();
            read(value).write_wkt(black_box(&mut our_text), WriteOptions::new());
        }
    };
    let gdal = gdal(setting, &values, "wkt");
    let mut wkt_crate = || {
        for shape in &shapes {
            their_text.clear();
            wkt::to_wkt::write_geometry(black_box(&mut their_text), shape).expect("a shape");
        }
    };
    let theirs = || best(&mut wkt_crate).min(gdal.as_ref().map_or(f64::MAX, |turn| turn()));
    let peer =
        if gdal.is_some() { "the faster of GDAL and the wkt crate" } else { "the wkt crate" };
    Some(Timing::race(Work::Bytes(size(&values)), ours, peer, theirs).beside_copy(&values))
}

pub(crate) fn write(setting: &Setting) -> Option<Timing> {
    let (values, _) = countries(setting);
    let texts: Vec<String> = values.iter().map(|value| read(value).to_wkt()).collect();
    let ours = |text: &String| black_box(text).parse::<Geography>().expect("WKT");
    assert!(texts.iter().zip(&values).all(|(text, value)| ours(text).as_bytes() == value));
    let theirs =
        |text: &String| geo::Geometry::<f64>::try_from_wkt_str(text).expect("WKT").is_valid();
    Some(Timing::race(
        Work::Bytes(texts.iter().map(String::len).sum()),
        || texts.iter().for_each(|text| drop(black_box(ours(text)))),
        "the wkt crate and geo's planar Validation",
        || best(|| _ = black_box(texts.iter().filter(|text| theirs(text)).count())),
    ))
}

pub(crate) fn make_valid(setting: &Setting) -> Option<Timing> {
    let rows = vectors::read(&setting.shared.as_ref()?.join("vectors/public/borders.jsonl"));
    let texts: Vec<&str> = rows.iter().map(|row| row.text("text")).collect();
    let reoriented = |text: &&str| Geography::from_wkt(text, BuildOptions::new().reorient(true));
    let borders: Vec<Geography> =
        texts.iter().map(reoriented).collect::<Result<_, _>>().expect("WKT");
    let mend = |border: &Geography| black_box(border).make_valid().expect("a border");
    assert!(borders.iter().all(|border| mend(border).validate().is_ok()));
    let geos = || {
        let seconds =
            run(&mut crate::python("bench_make_valid.py"), texts.join("\n").as_bytes()).ok();
        seconds.trim().parse().expect("a time")
    };
    let ours = || borders.iter().for_each(|border| drop(black_box(mend(border))));
    let size = borders.iter().map(|border| border.as_bytes().len()).sum();
    Some(Timing::race(Work::Bytes(size), ours, "GEOS, in the plane", geos))
}

pub(crate) fn python_column(setting: &Setting) -> Option<Timing> {
    let values = points(setting);
    let times: Value = run(&mut crate::python("bench_column.py"), hex_lines(&values).as_bytes())
        .ok()
        .parse()
        .expect("JSON");
    let ours = times["ours"].as_f64()?;
    let theirs = times["shapely"].as_f64()?;
    Some(Timing {
        work: Work::Values(values.len()),
        ours,
        theirs,
        peer: "shapely.from_wkb",
        copy: None,
    })
}
