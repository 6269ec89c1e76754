//! Writes tests/golden/derived: the golden inputs in every other format. `--check` only compares.

use std::fs;
use std::process::ExitCode;

use serde_json::{Value, json};
use sqltypes::binxml::{ReadOptions, TextOptions, from_text};
use sqltypes::{Decoder, Format, Output, SqlType};
use sqltypes_tests::vectors::{Row, golden, golden_folder, to_hex};

fn form(decoder: &mut Decoder, row: &Row) -> Value {
    match decoder.decode(&row.bytes()).map(|converted| converted.output) {
        Ok(Output::Null) => Value::Null,
        Ok(Output::Text(text)) => text.into(),
        Ok(Output::Binary(bytes)) => to_hex(bytes).into(),
        Ok(Output::Integer(number)) => number.into(),
        Err(error) => json!({"error": format!("{:?}", error.kind())}),
    }
}

fn forms(mut line: Value, sql_type: SqlType, formats: &[Format], row: &Row) -> Value {
    for &format in formats {
        let mut decoder = Decoder::new(sql_type).format(format).expect("the type has it");
        line[format.to_string()] = form(&mut decoder, row);
    }
    line
}

fn spatial(row: &Row) -> Option<Value> {
    let formats = [Format::Wkt, Format::Ewkt, Format::Wkb, Format::Ewkb, Format::GeoJson];
    row.get("text")?;
    Some(forms(json!({"id": row.name()}), row.text("type").parse().ok()?, &formats, row))
}

fn hierarchyid(row: &Row) -> Option<Value> {
    row.get("hex")?;
    let formats = [Format::Parent, Format::Level, Format::Ltree];
    Some(forms(json!({"path": row.get("path")?}), SqlType::HierarchyId, &formats, row))
}

fn binxml(row: &Row) -> Option<Value> {
    // A lone element with a lone value shows nothing here that the others do not.
    let xml = row.get("xml").filter(|xml| xml.matches('<').count() > 2 || xml.contains("xmlns"))?;
    let mut pretty =
        Decoder::new(SqlType::Xml).xml_options(ReadOptions::new(), TextOptions::new().pretty(true));
    let encoded = to_hex(&from_text(xml).expect("golden text is XML"));
    Some(json!({"id": row.name(), "pretty": form(&mut pretty, row), "encoded": encoded}))
}

fn main() -> ExitCode {
    let check = match std::env::args().skip(1).collect::<Vec<_>>().as_slice() {
        [] => false,
        [flag] if flag == "--check" => true,
        _ => {
            eprintln!("usage: cargo xtask golden [--check]");
            return ExitCode::from(2);
        }
    };
    type Derive = fn(&Row) -> Option<Value>;
    let files: [(&str, Derive); 3] =
        [("spatial.jsonl", spatial), ("hierarchyid.jsonl", hierarchyid), ("binxml.jsonl", binxml)];
    let folder = golden_folder().join("derived");
    let mut status = ExitCode::SUCCESS;
    for (name, derive) in files {
        let text: String =
            golden(name).iter().filter_map(derive).map(|line| format!("{line}\n")).collect();
        if !check {
            fs::create_dir_all(&folder)
                .and_then(|()| fs::write(folder.join(name), text))
                .expect("tests/golden is writable");
        } else if fs::read_to_string(folder.join(name)).ok() != Some(text) {
            eprintln!(
                "tests/golden/derived/{name} is stale; run `cargo xtask golden` and read the diff"
            );
            status = ExitCode::FAILURE;
        }
    }
    status
}
