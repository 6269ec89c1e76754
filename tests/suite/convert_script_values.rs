//! A script's dates and expressions mean the same in every output.

use serde_json::json;
use sqltypes_table::arrow_schema::{DataType, TimeUnit};
use sqltypes_table::{Input, Options, Reader};

use crate::convert_guesses::says;
use crate::convert_reading::convert;
use crate::convert_scripts::rows;

#[test]
fn a_date_is_spelled_as_the_server_would_store_it() {
    let script = "CREATE TABLE T (a datetime, b date) INSERT T VALUES ('2019/3/7', '20190915')";
    assert_eq!(rows("", script), json!([{"a": "2019-03-07T00:00:00.000", "b": "2019-09-15"}]));
    let doubtful = "CREATE TABLE T (a date) INSERT T VALUES ('03/04/2024')";
    assert_eq!(says("", doubtful, &["warning", "--date-order"]), "a\n03/04/2024\n");
    assert_eq!(rows("--date-order dmy", doubtful), json!([{"a": "2024-04-03"}]));
    assert_eq!(
        rows("--date-order dmy", format!("SET DATEFORMAT mdy {doubtful}")),
        json!([{"a": "2024-03-04"}])
    );
    let proven = format!("{doubtful}, ('04/23/2024')");
    assert_eq!(
        says("", proven, &["note", "order mdy", "0 warnings"]),
        "a\n2024-03-04\n2024-04-23\n"
    );
}

#[test]
fn an_expression_does_not_cost_a_column_its_type() {
    let script =
        "CREATE TABLE T (Id uniqueidentifier DEFAULT NEWID(), Came datetime, n int NOT NULL)
        INSERT T (Came, n) VALUES ('2022-04-05T09:00:00', 1), (GETDATE(), DATEPART(day, 0))";
    let reader =
        Reader::open(Input::stream(script.as_bytes(), "seed.sql"), &Options::new()).unwrap();
    let batch = reader.map(Result::unwrap).next().unwrap();
    assert_eq!(batch.column(1).data_type(), &DataType::Timestamp(TimeUnit::Microsecond, None));
    assert_eq!(batch.column(2).data_type(), &DataType::Int32);
    let nulls: Vec<_> = batch.columns().iter().map(|column| column.null_count()).collect();
    assert_eq!(nulls, [0, 0, 1]);
    assert_ne!(batch.column(0).slice(0, 1).to_data(), batch.column(0).slice(1, 1).to_data());
    let dump = says("--to postgres", script, &["this run's time", "they are NULL", "3 warnings"]);
    assert!(dump.contains("\"n\" integer\n"), "{dump}");
}

#[test]
fn an_expression_is_written_as_that_expression() {
    let script = "CREATE TABLE T (a datetime, b nvarchar(9), g geometry)
        INSERT T VALUES (DATEADD(day, -- a comment
            1, GETDATE()), UPPER('x\nGO\n$(y)'), geometry::Point(1, 2, 0).STBuffer(1))";
    let values = "(DATEADD(day, 1, GETDATE()), UPPER((N'x' + NCHAR(10) + N'GO' + NCHAR(10) + N'$' + N'(y)')), \
                  geometry::Point(1, 2, 0).STBuffer(1));\n";
    for options in ["--to sql", "--to sql --create-table"] {
        let written = says(options, script, &["works them out anew"]);
        assert!(written.ends_with(values), "{written}");
    }
    let no_expression = convert("--to sql", "INSERT T (a) VALUES (1; DROP TABLE U)").ok();
    assert!(no_expression.ends_with("(N'1; DROP TABLE U');\n"), "{no_expression}");
}

#[test]
fn a_date_in_text_keeps_the_order_that_it_was_written_for() {
    let insert = "INSERT T (a, b) VALUES ('2024-03-04', CAST('20240506' AS date)), ('x', 1.5)";
    let written = convert("--to sql", format!("SET DATEFORMAT dmy {insert}")).ok();
    let expected = "SET DATEFORMAT dmy; INSERT INTO [T] ([a], [b]) VALUES (N'2024-03-04', CAST(N'2024-05-06' AS date)); \
                    SET DATEFORMAT ymd;\nINSERT INTO [T] ([a], [b]) VALUES (N'x', 1.5);\n";
    assert!(written.ends_with(expected), "{written}");
    let unset =
        says("--to sql", "INSERT T (a) VALUES ('03/04/24')", &["DATEFORMAT mdy", "--date-order"]);
    assert!(unset.contains("SET DATEFORMAT mdy; INSERT"), "{unset}");
    let from_text =
        convert("--to sql --into T --header --date-order dmy", "a,b\n03/04/24,1\n").ok();
    assert!(from_text.contains("SET DATEFORMAT dmy; INSERT"), "{from_text}");
}

#[test]
fn a_written_table_keeps_its_collations_and_its_variants_types() {
    let script = "CREATE TABLE T (a varchar(9) COLLATE Cyrillic_General_CS_AS, v sql_variant)
        INSERT T (v) VALUES (CAST(1 AS tinyint)), (CAST('2020-01-02' AS date)), ('ab'), (1.50), (7)";
    let written = convert("--to sql --create-table", script).ok();
    assert!(written.contains("[a] varchar(9) COLLATE Cyrillic_General_CS_AS NULL"), "{written}");
    for value in [
        "CAST(1 AS tinyint)",
        "CAST(N'2020-01-02' AS date)",
        "CAST(N'ab' AS varchar(2))",
        "1.50",
        "7",
    ] {
        assert!(written.contains(&format!("VALUES (NULL, {value});")), "{written}");
    }
}

#[test]
fn what_the_server_would_refuse_is_refused() {
    let options = "--to sql --into T --create-table";
    let columns: Vec<_> = (0..1025).map(|number| format!("c{number} int")).collect();
    convert(options, format!("CREATE TABLE T ({})", columns.join(", ")))
        .fails(1, &["at most 1024 columns"]);
    let mixed = convert(options, "{\"v\": 1.23456789e-7}\n{\"v\": \"n/a\"}\n").ok();
    assert!(mixed.contains("(N'1.23456789e-7')"), "{mixed}");
}
