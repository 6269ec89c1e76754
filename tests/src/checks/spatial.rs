use sqltypes::spatial::{BuildOptions, Geodetic, Kind, Planar, Spatial, Validity};
use sqltypes::{Decoder, Encoder, Format, Output, Result, SqlType};

use super::{Check, Unmet, Verdict, answer, placed, same, told};
use crate::vectors::{Row, to_hex};

const FILE: &str = "spatial.jsonl";
const ENGINE: &str = "spatial-engine.jsonl";

/// Calls a generic function for the row's type.
macro_rules! by_type {
    ($function:ident) => {
        |row| {
            if row.text("type") == "geography" {
                $function::<Geodetic>(row)
            } else {
                $function::<Planar>(row)
            }
        }
    };
}

pub(super) const CHECKS: &[Check] = &[
    Check {
        file: "gml.jsonl",
        name: "bytes to gml",
        applies: |_| true,
        run: |row| answer(row, "gml", decode(row, Format::Gml)),
    },
    Check {
        file: "gml.jsonl",
        name: "gml to the same shape",
        applies: |_| true,
        run: by_type!(from_gml),
    },
    Check {
        file: FILE,
        name: "bytes to mssql-wkt",
        applies: |_| true,
        run: |row| answer(row, "text", decode(row, Format::MssqlWkt)),
    },
    Check {
        file: FILE,
        name: "bytes to mssql-wkb",
        applies: |row| row.has("wkb"),
        run: |row| answer(row, "wkb", decode(row, Format::MssqlWkb)),
    },
    Check {
        file: FILE,
        name: "SRID, V and H as stored",
        applies: |row| row.has("valid"),
        run: by_type!(stored_flags),
    },
    Check {
        file: FILE,
        name: "server's bytes from text, SRID, V, H",
        applies: from_server,
        run: by_type!(rebuild),
    },
    Check {
        file: FILE,
        name: "random bytes through ewkt",
        applies: is_random_geometry,
        run: |row| round_trip(row, Format::Ewkt),
    },
    Check {
        file: FILE,
        name: "random bytes through ewkb",
        applies: is_random_geometry,
        run: |row| round_trip(row, Format::Ewkb),
    },
    Check {
        file: FILE,
        name: "V and H computed: valid on the server",
        applies: |row| from_server(row) && row.0["valid"] == true,
        run: by_type!(computed_flags),
    },
    Check {
        file: FILE,
        name: "no V computed: invalid on the server",
        applies: |row| from_server(row) && row.0["valid"] == false,
        run: by_type!(computed_flags),
    },
    Check {
        file: "spatial-flags.jsonl",
        name: "V and H computed",
        applies: |_| true,
        run: by_type!(computed_flags),
    },
    Check {
        file: "spatial-verdicts.jsonl",
        name: "valid, invalid or refused, and H",
        applies: |_| true,
        run: by_type!(verdict),
    },
    Check {
        file: ENGINE,
        name: "no V where firmly invalid or refused",
        applies: |row| row.0["firm"] == true && row.text("verdict") != "valid",
        run: by_type!(verdict),
    },
    Check {
        file: ENGINE,
        name: "V on the firmly valid",
        applies: |row| row.0["firm"] == true && row.text("verdict") == "valid",
        run: by_type!(verdict),
    },
    Check {
        file: ENGINE,
        name: "version and flags where both say valid",
        applies: |row| row.text("verdict") == "valid",
        run: by_type!(header),
    },
    Check {
        file: "spatial-hemisphere.jsonl",
        name: "version and flags near a hemisphere",
        applies: |row| row.text("verdict") == "valid",
        run: by_type!(header),
    },
];

fn header<K: Kind>(row: &Row) -> Verdict {
    let value = told(Spatial::<K>::from_wkt(row.text("text"), BuildOptions::new()))?;
    if !value.is_marked_valid() {
        // Without V the flags cannot be the engine's, and another check counts that as a miss.
        return Err(Unmet::NotJudged);
    }
    same(to_hex(&value.as_bytes()[4..6]).as_str(), row.text("header"))
}

fn verdict<K: Kind>(row: &Row) -> Verdict {
    let Ok(value) = Spatial::<K>::from_wkt(row.text("text"), BuildOptions::new()) else {
        return same("refused", row.text("verdict"));
    };
    same(if value.is_marked_valid() { "valid" } else { "invalid" }, row.text("verdict"))?;
    let hemisphere = value.is_larger_than_hemisphere();
    row.0["hemisphere"].as_bool().map_or(Ok(()), |expected| same(hemisphere, expected))
}

fn from_server(row: &Row) -> bool {
    row.get("origin") == Some("server")
}

fn is_random_geometry(row: &Row) -> bool {
    row.get("origin") == Some("random") && row.text("type") == "geometry"
}

fn decode(row: &Row, format: Format) -> Result<Option<String>> {
    let mut decoder = Decoder::new(row.text("type").parse()?).format(format)?;
    Ok(match placed(decoder.decode(&row.bytes()))?.output {
        Output::Text(text) => Some(text.into()),
        Output::Binary(bytes) => Some(to_hex(bytes)),
        _ => None,
    })
}

fn stored_flags<K: Kind>(row: &Row) -> Verdict {
    let value = told(Spatial::<K>::from_bytes(&row.bytes()))?;
    same(Some(value.srid().into()), row.0["srid"].as_i64())?;
    same(
        (value.is_marked_valid(), value.is_larger_than_hemisphere()),
        (row.0["valid"] == true, row.0["hemisphere"] == true),
    )
}

fn rebuild<K: Kind>(row: &Row) -> Verdict {
    let options = BuildOptions::new()
        .srid(row.0["srid"].as_i64().expect("an SRID") as i32)
        .validity(if row.0["valid"] == true { Validity::Valid } else { Validity::Invalid })
        .larger_than_hemisphere(row.0["hemisphere"] == true);
    same(
        to_hex(told(Spatial::<K>::from_wkt(row.text("text"), options))?.as_bytes()).as_str(),
        row.text("hex"),
    )
}

fn round_trip(row: &Row, format: Format) -> Verdict {
    let text = told(decode(row, format))?.expect("random rows are not NULL");
    let mut encoder = Encoder::new(SqlType::Geometry).validity(Validity::Valid);
    same(told(encoder.encode(&text))?.output, Output::Binary(&row.bytes()))
}

/// The server's H is known only for valid shapes.
fn computed_flags<K: Kind>(row: &Row) -> Verdict {
    let value = told(Spatial::<K>::from_wkt(row.text("text"), BuildOptions::new()))?;
    if row.0["valid"] == false {
        return same(value.is_marked_valid(), false);
    }
    told(value.validate())?;
    same(
        (value.is_marked_valid(), value.is_larger_than_hemisphere()),
        (true, row.0["hemisphere"] == true),
    )
}

fn from_gml<K: Kind>(row: &Row) -> Verdict {
    let flat = |value: Spatial<K>| {
        let mut text = String::new();
        value.write_wkt(&mut text, sqltypes::spatial::WriteOptions::new().xy_only(true));
        text
    };
    let options = BuildOptions::new().validity(Validity::Invalid);
    let expected = flat(told(Spatial::from_bytes(&row.bytes()))?);
    // Bytes may hold a line of one point, which no text may.
    let is_refused = Spatial::<K>::from_wkt(&expected, options).is_err();
    match Spatial::from_gml(row.text("gml"), options) {
        Err(error) if is_refused => same(error.kind(), sqltypes::ErrorKind::Malformed),
        found => same(flat(told(found)?), expected),
    }
}
