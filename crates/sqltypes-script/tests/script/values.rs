//! A cell is what the server would store, or stays as it is with a warning.

use sqltypes_script::{ErrorKind, Type, WarningKind};

use crate::{read, rows, rows_with_warning, tables};

#[test]
fn casts_round_cut_and_pad() {
    for (expression, value) in [
        ("CAST(1.235 AS decimal(5, 2))", "1.24"),
        ("CAST(-1.235 AS numeric(5, 2))", "-1.24"),
        ("CAST(2.5 AS decimal)", "3"),
        ("CAST(2.675e0 AS decimal(5, 2))", "2.67"),
        ("CAST(-10.9 AS int)", "-10"),
        ("CAST($10.5 AS int)", "11"),
        ("CAST(1.23456 AS money)", "1.2346"),
        ("CAST('$1,000.5' AS money)", "1000.5000"),
        ("-$5.25", "-5.2500"),
        ("$-5.25", "-5.2500"),
        ("CAST(16777217 AS real)", "16777216.0"),
        ("CAST(' 12 ' AS tinyint)", "12"),
        ("CAST(0.1 AS bit)", "true"),
        ("CAST(0x0100 AS int)", "256"),
        ("CAST('abcdef' AS varchar(3))", "abc"),
        ("CAST(N'é' AS nchar(3)) + 'x'", "é  x"),
        ("CAST('0123456789012345678901234567890123' AS varchar)", "012345678901234567890123456789"),
        ("CAST(1.50 AS varchar(9)) + CAST(2 AS varchar)", "1.502"),
        ("CAST(0x01 AS binary(4))", "0x01000000"),
        ("CAST(0x010203 AS varbinary(2)) + 0xF", "0x01020F"),
        ("CAST(N'A' AS varbinary(9))", "0x4100"),
        (
            "CAST(0x33221100554477668899AABBCCDDEEFF AS uniqueidentifier)",
            "00112233-4455-6677-8899-AABBCCDDEEFF",
        ),
        ("CAST('€ 5' AS money)", "5.0000"),
        ("+₩7", "7.0000"),
        ("CONVERT(varbinary(9), '0x0AFF', 1)", "0x0AFF"),
        ("CONVERT(varchar(9), 0x0AFF, 2)", "0AFF"),
        ("(7 - 1) * 3 % 4", "2"),
        ("CONVERT(xml, N'<a> </a>', 1)", "<a> </a>"),
    ] {
        assert_eq!(rows(&format!("INSERT T (v) VALUES ({expression})")), [value], "{expression}");
    }
}

#[test]
fn times_round_as_their_types_do() {
    for (expression, value) in [
        ("CAST('2020-01-02T10:11:12' AS date)", "2020-01-02"),
        ("CAST('20200102 10:11' AS time(0))", "10:11:00"),
        ("CAST('1998-01-01 23:59:59.999' AS datetime)", "1998-01-02T00:00:00.000"),
        ("CAST('1998-01-01 23:59:59.995' AS datetime)", "1998-01-01T23:59:59.997"),
        ("CAST('1998-01-01 23:59:59.992' AS datetime)", "1998-01-01T23:59:59.993"),
        ("CAST('2007-05-08 12:35:29.998' AS smalldatetime)", "2007-05-08T12:35:00"),
        ("CAST('2007-05-08 12:35:29.999' AS smalldatetime)", "2007-05-08T12:36:00"),
        ("CAST('2020-12-31 23:59:59.96' AS datetime2(1))", "2021-01-01T00:00:00.0"),
        (
            "CAST(CAST('2020-01-02 00:00:00.003' AS datetime) AS datetime2)",
            "2020-01-02T00:00:00.0033333",
        ),
        ("CAST('2020-01-02 10:00:00 -05:30' AS datetimeoffset(0))", "2020-01-02T10:00:00-05:30"),
        ("CAST('Jan 2 2020 1:05PM' AS datetime)", "2020-01-02T13:05:00.000"),
        ("CAST('851205' AS date)", "1985-12-05"),
        ("CAST('1998' AS date)", "1998-01-01"),
        ("CAST('4 PM' AS time(0))", "16:00:00"),
        ("CAST('19960415 12am' AS smalldatetime)", "1996-04-15T00:00:00"),
        ("CAST('April 1996' AS date)", "1996-04-01"),
        ("CAST('Apr 15, 96 4 PM' AS smalldatetime)", "1996-04-15T16:00:00"),
        ("CAST('15 1996 apr' AS date)", "1996-04-15"),
        ("CAST('1996 APR 15' AS date)", "1996-04-15"),
        ("CAST('14:30 15-Apr-49' AS smalldatetime)", "2049-04-15T14:30:00"),
        ("CAST('03/03/0099' AS date)", "0099-03-03"),
        ("CONVERT(date, '01/02/2020', 101)", "2020-01-02"),
        ("CONVERT(date, '01.02.20', 4)", "2020-02-01"),
        ("CONVERT(date, '01/02/20', 11)", "2001-02-20"),
        ("CONVERT(datetime, '2020-01-02 03:04:05', 120)", "2020-01-02T03:04:05.000"),
        ("CAST('' AS datetime)", "1900-01-01T00:00:00.000"),
        ("{ts '2020-01-02 10:11:12.5'}", "2020-01-02T10:11:12.500"),
        ("CAST(0x0707A0A8C32A65350B AS DateTime2)", "2012-03-04T05:06:07.1234567"),
        ("CAST(0x00100E0000 AS Time(0))", "01:00:00"),
        ("CAST(0x0000000007240BC4FF AS DateTimeOffset(0))", "1999-12-31T23:00:00-01:00"),
    ] {
        assert_eq!(rows(&format!("INSERT T (v) VALUES ({expression})")), [value], "{expression}");
    }
}

#[test]
fn the_order_of_a_date_is_the_script_s_own() {
    let insert = "CREATE TABLE T (a datetime, b date) INSERT T VALUES ('2024-03-04', '2024-03-04'), ('3/4/24', '3.4.1950')";
    let english = ["2024-03-04T00:00:00.000|2024-03-04", "2024-03-04T00:00:00.000|1950-03-04"];
    assert_eq!(rows(&format!("SET DATEFORMAT mdy {insert}")), english);
    let german = ["2024-04-03T00:00:00.000|2024-03-04", "2024-04-03T00:00:00.000|1950-04-03"];
    assert_eq!(rows(&format!("SET LANGUAGE German {insert}")), german);
    assert_eq!(rows(&format!("SET LANGUAGE N'Türkçe' {insert}")), german);
    assert_eq!(read(insert).rows[1], "3/4/24|3.4.1950");
    assert!(
        read(&format!("SET LANGUAGE Klingon {insert}")).warnings[0].to_string().contains("Klingon")
    );
}

#[test]
fn a_column_follows_the_order_that_its_values_prove() {
    let script =
        |values: &str| format!("CREATE TABLE T (a date) INSERT T VALUES ('03/04/2016'), {values}");
    assert_eq!(
        rows_with_warning(&script("('08-23-2016')"), "order mdy"),
        ["2016-03-04", "2016-08-23"]
    );
    assert_eq!(
        rows_with_warning(&script("(CAST('23.8.2016' AS date))"), "order dmy"),
        ["2016-04-03", "2016-08-23"]
    );
    let contradictory = script("('08/23/2016'), ('23/08/2016')");
    assert_eq!(rows_with_warning(&contradictory, "kept as written")[0], "03/04/2016");
}

#[test]
fn a_column_converts_what_it_is_given() {
    let table = "CREATE TYPE dbo.Code FROM char(3) NOT NULL
        CREATE TABLE T (a int, b decimal(5, 2), c bit, d Code, e varchar(2), f dbo.Date, g hierarchyid)";
    let script =
        format!("{table} INSERT T VALUES (1.9, '1.239', 'True', 7, 'ab  ', '1.10', '/1/')");
    assert_eq!(rows(&script), ["1|1.24|true|7  |ab|1.10|0x58"]);
    assert_eq!(tables(&script)[0].columns()[5].column_type(), Type::Unknown);
}

#[test]
fn what_is_not_known_stays_with_a_warning() {
    for expression in [
        "CAST(1.5 AS decimal(5,1)) + CAST(2.5 AS decimal(5,1))",
        "CAST('2020-01-02' AS date) + 'x'",
        "'1' + 2",
        "CAST(300 AS tinyint)",
        "CAST(123 AS char(2))",
        "CAST(1e0 AS varchar(9))",
        "CAST('2020-02-30' AS date)",
        "CAST('2020-01-02 00:00:00.1234' AS datetime)",
        "GETDATE()",
    ] {
        assert_eq!(
            rows_with_warning(&format!("INSERT T (v) VALUES ({expression})"), "only a server"),
            [expression]
        );
    }
    for (declared, literal) in
        [("varchar(2)", "abc"), ("int", "1.5"), ("smalldatetime", "1800-01-01")]
    {
        let read = read(&format!(
            "CREATE TABLE T (v {declared}) INSERT T VALUES ('{literal}'), ('{literal}')"
        ));
        assert_eq!(read.rows, [literal; 2]);
        assert!(
            matches!(&read.warnings[..], [only] if only.kind() == WarningKind::Misfit && only.column() == Some("v"))
        );
    }
}

#[test]
fn joined_short_strings_are_cut() {
    let half = format!("N'{}'", "x".repeat(3000));
    assert_eq!(rows(&format!("INSERT T VALUES ({half} + {half})"))[0].len(), 4000);
    assert_eq!(
        rows(&format!("INSERT T VALUES (CAST(N'' AS nvarchar(max)) + {half} + {half})"))[0].len(),
        6000
    );
}

#[test]
fn a_constructor_names_its_column_s_type() {
    let nulls = "INSERT T (a, b) VALUES (NULL, NULL)\n".repeat(20_000);
    let script = format!(
        "{nulls}INSERT T (a, b) VALUES (geometry::Point(1, 2, 0), hierarchyid::Parse('/1/'))
        INSERT T (a) VALUES (geography::Point(1, 2, 4326)), (geometry::Parse('POINT (1'))"
    );
    let types: Vec<_> =
        tables(&script)[0].columns().iter().map(|column| column.column_type()).collect();
    assert_eq!(types, [Type::Geometry, Type::HierarchyId]);
    let read = read(&script);
    assert_eq!(read.rows[20_000], "0x00000000010C000000000000F03F0000000000000040|0x58");
    let errors: Vec<_> =
        read.errors.iter().map(|error| (error.kind(), error.row(), error.column())).collect();
    assert_eq!(errors[0], (ErrorKind::Malformed, Some(20_001), Some("a")));
    assert!(read.errors[1].to_string().contains("line 20002"), "{}", read.errors[1]);
}
