//! Tables that between them have every type and every way of storing a row.

use super::table::{Cell, State, Table, hex, int, text};
use crate::bacpac::utf16;

/// A column, one value of it as a page holds it, and that value as JSON. The bytes follow the format's
/// description.
#[rustfmt::skip]
pub const EVERY_TYPE: &[(&str, &str, &str)] = &[
    ("tiny tinyint", "FF", "255"),
    ("small smallint", "0080", "-32768"),
    ("big bigint", "FFFFFFFFFFFFFF7F", "9223372036854775807"),
    ("real real", "CDCCCC3D", "0.1"),
    ("float float", "000000000000F83F", "1.5"),
    ("no bit", "00", "false"),
    ("yes bit", "01", "true"),
    ("money money", "9C70020000000000", r#""15.9900""#),
    ("debt smallmoney", "FFFFFFFF", r#""-0.0001""#),
    ("price decimal(5,2)", "0096000000", r#""-1.50""#),
    ("huge decimal(38,0)", "01FFFFFFFF3F228A097AC4865AA84C3B4B", r#""99999999999999999999999999999999999999""#),
    ("key uniqueidentifier", "33221100554477668899AABBCCDDEEFF", r#""00112233-4455-6677-8899-AABBCCDDEEFF""#),
    ("day date", "07240B", r#""2000-01-01""#),
    ("time time(3)", "E9030000", r#""00:00:01.001""#),
    ("end datetime2(7)", "FFBF692AC9DAB937", r#""9999-12-31T23:59:59.9999999""#),
    ("zoned datetimeoffset(0)", "00000007240BC4FF", r#""1999-12-31T23:00:00-01:00""#),
    ("old datetime", "2C010000AC8E0000", r#""2000-01-01T00:00:01.000""#),
    ("rough smalldatetime", "3D00AC8E", r#""2000-01-01T01:01:00""#),
    ("code char(2)", "E920", r#""é ""#),
    ("wide nchar(2)", "16042000", r#""Ж ""#),
    ("stamp rowversion", "00000000000007D1", r#""0x00000000000007D1""#),
    ("empty nvarchar(9)", "", r#""""#),
    ("blob varbinary(max)", "07", r#""0x07""#),
    ("doc xml", "DFFF01B004F0016100EF000001F801F7", r#""<a/>""#),
    ("plot geometry", "00000000010C000000000000F03F0000000000000040", r#""POINT (1 2)""#),
    ("place geography", "E6100000010C000000000000F03F0000000000000040", r#""POINT (2 1)""#),
    ("node hierarchyid", "5AC0", r#""/1/1/""#),
    ("any sql_variant", "380105000000", "5"),
    ("words sql_variant", "A7010A0008D00034E9", r#""é""#),
    ("root hierarchyid", "", r#""/""#),
];

/// The table `All`, with a row of [`EVERY_TYPE`] and a row of NULLs.
pub fn every_type() -> Table {
    let columns: Vec<&str> = EVERY_TYPE.iter().map(|it| it.0).collect();
    Table::new(
        "All",
        &columns.join("; "),
        [EVERY_TYPE.iter().map(|it| hex(it.1)).collect(), vec![Cell::Null; columns.len()]],
    )
}

/// A clustered table whose rows are numbered from 1, and have about 30 bytes each.
pub fn numbered(name: &str, count: i32) -> Table {
    Table::new(
        name,
        "Id int key; Name nvarchar(20)",
        (1..=count).map(|id| vec![int(id), text(&format!("row {id}"))]),
    )
}

/// What [`numbered`] is as CSV.
pub fn numbered_csv(count: i32) -> String {
    let rows = (1..=count).map(|id| format!("{id},row {id}\n"));
    "Id,Name\n".to_owned() + &rows.collect::<String>()
}

/// The heap `Altered`, which has lost a column and gained two, and has rows in every state.
pub fn altered() -> Table {
    let columns =
        "Id int required; Gone int dropped; Name nvarchar(9); Later int; Level smallint required";
    let mut table = Table::new("Altered", columns, [vec![int(1), int(-1), text("old")]]);
    table.columns[4].in_older_rows = Some(vec![52, 1, 7, 0]);
    let states = [(2, State::Moved), (3, State::Ghost), (4, State::Freed), (5, State::Live)];
    let row =
        |(id, state)| (state, vec![int(id), Cell::Null, text("new"), int(10 * id), hex("0800")]);
    table.partitions[0].extend(states.map(row));
    table
}

/// The table `Large`, whose values are repeats of `aé😀`, so that pieces end within characters.
pub fn large(repeats: &[usize]) -> Table {
    let value = |count: usize| utf16(&"aé😀".repeat(count));
    let rows = repeats
        .iter()
        .map(|count| vec![Cell::Large(value(*count)), Cell::Text(Some(value(*count)))]);
    Table::new(
        "Large",
        "New nvarchar(max); Old ntext",
        rows.chain([vec![Cell::Null, Cell::Text(None)]]),
    )
}

/// The table `Packed`, which has row compression.
pub fn packed() -> Table {
    let rows = [
        vec![hex("81"), hex("C21EDC20"), hex("6162"), hex("12B6C3BA10"), Cell::Large(vec![7; 3])],
        vec![hex(""), Cell::Null, hex(""), hex("6D6F7265207468616E2038"), Cell::Null],
    ];
    let mut table = Table::new(
        "Packed",
        "Id int; Price decimal(5,2); Code char(3); Name nvarchar(20); Blob varbinary(max)",
        rows,
    );
    table.compression = 1;
    table.partitions[0].push((State::Ghost, vec![hex("82")]));
    table
}

/// The table `Thin`, which has sparse columns.
pub fn sparse() -> Table {
    let rows = [
        vec![int(1), text("a"), int(5), text("b")],
        vec![int(2), Cell::Null, Cell::Null, text("c")],
        vec![int(3), text("d")],
    ];
    Table::new("Thin", "Id int; Name nvarchar(9); Size int sparse; Note nvarchar(9) sparse", rows)
}

/// All of those, and small.
pub fn all_kinds() -> Vec<Table> {
    vec![every_type(), numbered("Numbers", 400), altered(), large(&[1, 1100]), packed(), sparse()]
}
