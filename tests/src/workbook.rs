//! Excel workbooks made by hand.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/// A cell with `s="1"` has the built-in format of a duration, `[h]:mm:ss`.
const STYLES: &str =
    r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;

/// A sheet is its name, `visible` or `hidden`, and the XML of its rows.
pub fn bytes(sheets: &[(&str, &str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        zip.start_file(name, SimpleFileOptions::default()).expect("an entry");
        zip.write_all(xml.as_bytes()).expect("room for it");
    };
    let mut listed = String::new();
    let mut relations = String::new();
    for (index, (name, state, rows)) in sheets.iter().enumerate() {
        let part = format!("worksheets/sheet{index}.xml");
        listed +=
            &format!(r#"<sheet name="{name}" sheetId="{index}" state="{state}" r:id="r{index}"/>"#);
        relations += &format!(
            r#"<Relationship Id="r{index}" Type="{RELATIONS}/worksheet" Target="{part}"/>"#
        );
        add(
            &format!("xl/{part}"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    let main_part = format!(
        r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    add("_rels/.rels", &format!("<Relationships>{main_part}</Relationships>"));
    add(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relations}</Relationships>"));
    add("xl/styles.xml", STYLES);
    zip.finish().expect("room for it").into_inner()
}
