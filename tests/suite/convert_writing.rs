//! What `convert` writes.

use std::fs;

use serde_json::{Value, json};

use crate::convert_reading::{POINT, convert};

const WITH_A_BAD_ROW: &str = "Id,Node\r\n1,0x58\r\n\"2\",0x59\r\n3,NULL\r\n";

#[test]
fn a_column_asked_for_twice_is_added() {
    let ran = convert(
        "-c 2=hierarchyid -c Node=hierarchyid:level -c node=hierarchyid:ltree --to tsv",
        "Id,Node,x\n1,0x,a\n2,NULL,b\n",
    );
    assert_eq!(ran.err, "2 rows, 3 NULLs, 0 warnings (NULLs are counted in converted columns)\n");
    assert_eq!(ran.ok(), "Id\tNode\tNode_level\tNode_ltree\tx\n1\t/\t0\t\"\"\ta\n2\t\t\t\tb\n");
}

#[test]
fn geojson_is_a_feature_collection() {
    let features = |text: String| {
        convert("-c Place=geography --to geojson", text).ok().parse::<Value>().unwrap()["features"]
            .take()
    };
    assert_eq!(
        features(format!("Id,Place,Id\n1,{POINT},a\n2,NULL,b\n")),
        json!([
            {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-122.25, 47.5]}, "properties": {"Id": "1", "Id_3": "a"}},
            {"type": "Feature", "geometry": null, "properties": {"Id": "2", "Id_3": "b"}},
        ])
    );
    assert_eq!(features("Id,Place\n".into()), json!([]));
}

#[test]
fn formulas_are_guarded_on_request() {
    let text = "a,b,c,Node\n=1+1,-5,@x,0x\n";
    assert_eq!(convert("-c Node=hierarchyid", text).ok(), "a,b,c,Node\n=1+1,-5,@x,/\n");
    assert_eq!(
        convert("-c Node=hierarchyid --guard-formulas", text).ok(),
        "a,b,c,Node\n\"'=1+1\",-5,\"'@x\",/\n"
    );
}

#[test]
fn encode_writes_what_bcp_does_and_reads_back() {
    let text = "Place,Node,Doc\nPOINT (-122.25 47.5),/,<a/>\n,/1/,\n";
    let columns = "-c Place=geography -c Node=hierarchyid -c Doc=xml";
    let encoded = convert(&format!("{columns} --encode --to tsv"), text).ok();
    assert_eq!(
        encoded,
        format!(
            "Place\tNode\tDoc\n{}\t\0\tDFFF01B004F0016100EF000001F801F7\n\t58\t\n",
            &POINT[2..]
        )
    );
    assert_eq!(convert(columns, encoded).ok(), text);
}

#[test]
fn a_bad_cell_stops_or_is_nulled_or_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let rejects = folder.path().join("rejects.csv");
    convert("-c Node=hierarchyid", WITH_A_BAD_ROW).fails(1, &["line 3", "Node"]);
    let nulled = convert("-c Node=hierarchyid --on-error null", WITH_A_BAD_ROW);
    assert!(nulled.err.contains("3 rows, 1 NULL, 0 warnings; 1 bad value made NULL"));
    assert_eq!(nulled.ok(), "Id,Node\n1,/1/\n2,\n3,\n");

    let utf16 = |text: &str| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    let options = format!("-c Node=hierarchyid --on-error skip --rejects {}", rejects.display());
    assert_eq!(convert(&options, utf16(WITH_A_BAD_ROW)).ok(), "Id,Node\n1,/1/\n3,\n");
    assert_eq!(fs::read(&rejects).unwrap(), utf16("Id,Node\r\n\"2\",0x59\r\n"));
    convert(&format!("{options} -o {}", rejects.display()), WITH_A_BAD_ROW)
        .fails(2, &["same file"]);
}

#[test]
fn rows_stay_in_order_and_lines_are_counted_across_pieces() {
    let table = |node: &str| {
        (0..60_000).fold("Id,Note,Node\n".to_owned(), |text, id| {
            text + &format!("{id},\"two\nlines\",{node}\n")
        })
    };
    for threads in [1, 4] {
        let options = format!("-c Node=hierarchyid --threads {threads}");
        assert!(convert(&options, table("0x58")).ok() == table("/1/"));
        convert(&options, table("0x58") + "x,y,0x59\n").fails(1, &["line 120002"]);
    }
}

#[test]
fn parquet_goes_out_and_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let [hex, bytes, rejects] = ["hex", "bytes", "rejects"]
        .map(|name| folder.path().join(format!("{name}.parquet")).display().to_string());
    convert(&format!("-c Node=keep -o {hex}"), WITH_A_BAD_ROW).ok();
    convert(&format!("{hex} -c Node=hierarchyid"), "").fails(1, &["row 2, column 2 (Node)"]);
    assert_eq!(
        convert(&format!("{hex} -c Node=hierarchyid --rejects {rejects}"), "").ok(),
        "Id,Node\n1,/1/\n3,\n"
    );
    assert_eq!(convert(&rejects, "").ok(), "Id,Node\n2,0x59\n");

    convert(&format!("--encode -c Place=geography -o {bytes}"), "Id,Place\n1,POINT (1 2)\n2,\n")
        .ok();
    let file = fs::read(&bytes).unwrap();
    assert_eq!(convert("-c Place=geography", &file).ok(), "Id,Place\n1,POINT (1 2)\n2,\n");
    convert("", &file).fails(2, &["geography", "geometry"]);
    convert("", &file[..file.len() - 9]).fails(1, &["Parquet"]);
}

#[test]
fn geoparquet_refuses_curves_and_a_second_srid() {
    let encoded = |second: &str| {
        convert("--encode -c g=geometry", format!("id,g\n1,POINT (1 2)\n2,\"{second}\"\n")).ok()
    };
    convert("--to parquet", encoded("CIRCULARSTRING (0 0, 1 1, 2 0)"))
        .fails(1, &["line 3", "--linearize"]);
    convert("--to parquet", encoded("SRID=3857;POINT (1 2)")).fails(1, &["line 3", "3857"]);
}
