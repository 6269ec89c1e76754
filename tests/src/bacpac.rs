//! BACPACs made by hand, for the types that the public samples lack.

use std::io::{Cursor, Seek, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A table's element. A column is its name, its type, and properties such as `Scale=7 IsMax=True`;
/// one whose name ends in `!` is NOT NULL.
pub fn table(name: &str, columns: &[(&str, &str, &str)]) -> String {
    let property = |pair: &str| {
        pair.split_once('=')
            .map(|(key, value)| format!(r#"<Property Name="{key}" Value="{value}"/>"#))
    };
    let column = |(column, type_name, sizes): &(&str, &str, &str)| {
        let not_null = column
            .ends_with('!')
            .then(|| property("IsNullable=False"))
            .flatten()
            .unwrap_or_default();
        let (column, sizes): (_, String) =
            (column.trim_end_matches('!'), sizes.split(' ').filter_map(property).collect());
        format!(
            r#"<Entry><Element Type="SqlSimpleColumn" Name="{name}.[{column}]">{not_null}<Relationship Name="TypeSpecifier"><Entry><Element Type="SqlTypeSpecifier">{sizes}<Relationship Name="Type"><Entry><References Name="{type_name}"/></Entry></Relationship></Element></Entry></Relationship></Element></Entry>"#
        )
    };
    let columns: String = columns.iter().map(column).collect();
    format!(
        r#"<Element Type="SqlTable" Name="{name}"><Relationship Name="Columns">{columns}</Relationship></Element>"#
    )
}

/// Writes a BACPAC. A part is its table's folder and its bytes, and is numbered by its place here.
pub fn write<'a>(
    out: impl Write + Seek,
    elements: &str,
    parts: impl IntoIterator<Item = (&'a str, &'a [u8])>,
) {
    let mut zip = ZipWriter::new(out);
    let mut add = |name: &str, bytes: &[u8]| {
        zip.start_file(name, SimpleFileOptions::default().large_file(true)).expect("an entry");
        zip.write_all(bytes).expect("room for it");
    };
    add(
        "model.xml",
        format!("<DataSchemaModel><Model>{elements}</Model></DataSchemaModel>").as_bytes(),
    );
    add("Origin.xml", br#"<DacOrigin><Version StreamName="Data">2.0.0.0</Version></DacOrigin>"#);
    for (number, (folder, bytes)) in parts.into_iter().enumerate() {
        add(&format!("Data/{folder}/TableData-000-{number:05}.BCP"), bytes);
    }
    zip.finish().expect("room for it");
}

/// Builds a BACPAC in memory.
pub fn bytes(elements: &str, parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut out = Cursor::new(Vec::new());
    write(&mut out, elements, parts.iter().copied());
    out.into_inner()
}

/// A field: its size in `prefix` bytes, and the value.
pub fn field(prefix: usize, value: &[u8]) -> Vec<u8> {
    [&(value.len() as u64).to_le_bytes()[..prefix], value].concat()
}

/// Text as a BACPAC has it.
pub fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// A column, one field of it in hex, and that value as JSON. The bytes follow the format's description.
pub const EVERY_TYPE: &[((&str, &str, &str), &str, &str)] = &[
    (("tiny!", "[tinyint]", ""), "FF", "255"),
    (("small", "[smallint]", ""), "020080", "-32768"),
    (("big!", "[bigint]", ""), "FFFFFFFFFFFFFF7F", "9223372036854775807"),
    (("real!", "[real]", ""), "CDCCCC3D", "0.1"),
    (("float", "[float]", "Precision=53"), "FF", "null"),
    (("bit!", "[bit]", ""), "0101", "true"),
    (("money!", "[money]", ""), "000000009C700200", r#""15.9900""#),
    (("debt!", "[smallmoney]", ""), "FFFFFFFF", r#""-0.0001""#),
    (
        ("price!", "[decimal]", "Precision=5 Scale=2"),
        "1305020096000000000000000000000000000000",
        r#""-1.50""#,
    ),
    (
        ("huge", "[numeric]", "Precision=38"),
        "13260001FFFFFFFF3F228A097AC4865AA84C3B4B",
        r#""99999999999999999999999999999999999999""#,
    ),
    (
        ("key!", "[uniqueidentifier]", ""),
        "1033221100554477668899AABBCCDDEEFF",
        r#""00112233-4455-6677-8899-AABBCCDDEEFF""#,
    ),
    (("day!", "[date]", ""), "07240B", r#""2000-01-01""#),
    (("time!", "[time]", "Scale=3"), "90BD980000", r#""00:00:01.001""#),
    (("end!", "[datetime2]", "Scale=7"), "FFBF692AC9DAB937", r#""9999-12-31T23:59:59.9999999""#),
    (("zoned!", "[datetimeoffset]", ""), "000000000007240BC4FF", r#""1999-12-31T23:00:00-01:00""#),
    (("old!", "[datetime]", ""), "AC8E00002C010000", r#""2000-01-01T00:00:01.000""#),
    (("rough!", "[smalldatetime]", ""), "AC8E3D00", r#""2000-01-01T01:01:00""#),
    (("code!", "[char]", "Length=2"), "E9002000", r#""é ""#),
    (("name", "[nvarchar]", "Length=9"), "0000", r#""""#),
    (("blob", "[varbinary]", "IsMax=True"), "010000000000000007", r#""0x07""#),
    (("doc", "[xml]", ""), "08000000000000003C0061002F003E00", r#""<a/>""#),
    (
        ("plot", "[sys].[geometry]", ""),
        "160000000000000000000000010C000000000000F03F0000000000000040",
        r#""POINT (1 2)""#,
    ),
    (("root", "[sys].[hierarchyid]", ""), "0000000000000000", r#""/""#),
    (("any", "[sql_variant]", ""), "06000000380005000000", "5"),
    (("words", "[sql_variant]", ""), "0A000000A7070904D000340A00E9", r#""é""#),
    (("none", "[sql_variant]", ""), "00000000", "null"),
];

/// The table `dbo.All` of `EVERY_TYPE`, and its one row.
pub fn every_type() -> (String, Vec<u8>) {
    let columns: Vec<_> = EVERY_TYPE.iter().map(|it| it.0).collect();
    (
        table("[dbo].[All]", &columns),
        EVERY_TYPE.iter().flat_map(|it| crate::vectors::from_hex(it.1)).collect(),
    )
}
