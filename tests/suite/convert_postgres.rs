//! What a script for PostgreSQL carries and tells. `interop` has PostgreSQL run such scripts.

use sqltypes_table::{ErrorKind, Form, Input, Options, Output, convert as convert_input};

use crate::convert_guesses::says;
use crate::convert_reading::convert;

fn created_tables(options: &str, input: &str) -> Vec<String> {
    let script = convert(&format!("--to postgres {options}"), input).ok();
    let names =
        script.lines().filter_map(|line| line.strip_prefix("CREATE TABLE ")?.strip_suffix(" ("));
    names.map(|name| name.replace('"', "")).collect()
}

#[test]
fn one_schema_has_one_name_however_it_is_spelled() {
    let input = "CREATE TABLE dbo.A (i int) CREATE TABLE DBO.B (i int) CREATE TABLE C (i int) CREATE TABLE Sales.D (i int)";
    assert_eq!(created_tables("", input), ["dbo.A", "dbo.B", "dbo.C", "Sales.D"]);
    assert_eq!(created_tables("--table C --table b --table C", input), ["dbo.C", "dbo.B"]);
    assert_eq!(
        created_tables("--lower-case --rename-schema DBO=Shop", input),
        ["Shop.a", "Shop.b", "Shop.c", "sales.d"]
    );
    assert_eq!(created_tables("", "CREATE TABLE C (i int)"), ["C"]);
    says(
        "--to postgres --rename-schema old=new",
        input,
        &["no table is in a schema `old`", "1 warning"],
    );
    convert("--to postgres --rename-schema dbo", input).fails(2, &["OLD=NEW"]);
    says("--table A --lower-case", input, &["--lower-case has no effect"]);
}

#[test]
fn several_tables_need_an_output_that_holds_several() {
    let input = Input::stream(&b"CREATE TABLE A (i int) CREATE TABLE B (i int)"[..], "input");
    let written = convert_input(
        input,
        Output::stream(Vec::new()),
        Form::Csv,
        &Options::new().tables(["A", "B"]),
    );
    assert_eq!(written.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn what_cannot_be_translated_is_counted_and_stays_in_a_comment() {
    let input = "CREATE TABLE T (a int DEFAULT dbo.Next(), b varchar(9) CHECK (b > 'm'), c AS GETDATE(),
        CONSTRAINT Odd CHECK (SOUNDEX(b) = '\r\\! echo\nDROP TABLE x'))\nGO\nCREATE VIEW V AS SELECT 1 AS n";
    let told = [
        "1 default is left out",
        "2 checks are left out",
        "1 computed column is left out",
        "1 view is left out",
    ];
    let script = says("--to postgres", input, &told);
    let comment = &script
        [script.find("-- These are left out").unwrap()..script.find("\nDROP PROCEDURE").unwrap()];
    assert!(
        comment.split_terminator(['\n', '\r']).all(|line| line.starts_with("-- ")),
        "{comment}"
    );
    for text in ["dbo.Next()", "b > 'm'", "GETDATE()", "DROP TABLE x", "The view V"] {
        assert!(
            comment.contains(text) && script.matches(text).count() == 1,
            "no {text} in {comment}"
        );
    }
}

#[test]
fn an_expression_that_repeats_its_operands_cannot_grow_without_bound() {
    let nested = (0..18).fold("h".to_owned(), |inner, _| format!("{inner}.GetAncestor(1)"));
    let input = format!("CREATE TABLE T (h hierarchyid, up AS ({nested}))");
    assert!(says("--to postgres", input, &["1 computed column is left out"]).len() < 5000);
}

#[test]
fn columns_that_ignore_case_get_one_note_or_citext() {
    let input = "CREATE TABLE A (a varchar(9), b ntext) CREATE TABLE B (c char(2) COLLATE Latin1_General_BIN2)";
    assert_eq!(convert("--to postgres", input).err.matches("2 columns of text").count(), 1);
    let ran = convert("--to postgres --citext", input);
    assert!(!ran.err.contains("--citext"), "{}", ran.err);
    assert!(ran.out.contains("\"b\" citext") && ran.out.contains("\"c\" char(2)"), "{}", ran.out);
}

#[test]
fn rows_for_tables_that_exist_come_after_those_that_they_point_at() {
    let input = "CREATE TABLE C (b int REFERENCES B) CREATE TABLE A (a int PRIMARY KEY) CREATE TABLE B (b int PRIMARY KEY REFERENCES A)";
    let script = convert("--to postgres --data-only", input).ok();
    let statements: Vec<_> = script
        .lines()
        .filter(|line| line.starts_with("COPY") || line.starts_with("CREATE TABLE"))
        .collect();
    assert_eq!(
        statements,
        [
            r#"COPY "A" ("a") FROM stdin;"#,
            r#"COPY "B" ("b") FROM stdin;"#,
            r#"COPY "C" ("b") FROM stdin;"#
        ]
    );
}

#[test]
fn a_column_that_is_narrowed_to_one_type_of_shape_is_told() {
    says(
        "--to postgres",
        "CREATE TABLE T (g geometry) INSERT T VALUES ('POINT (1 2)')",
        &["narrowed to (Point, 0)"],
    );
}

#[test]
fn a_sequence_of_a_bacpac_goes_on_after_its_current_value() {
    let sequence = r#"<Element Type="SqlSequence" Name="[dbo].[S]"><Property Name="Increment" Value="5"/>
        <Property Name="StartValue" Value="10"/><Annotation><Property Name="CurrentValue" Value="40"/></Annotation></Element>"#;
    let model = sqltypes_tests::bacpac::table("[dbo].[T]", &[("Id", "[int]", "")]) + sequence;
    let script = convert("--to postgres", sqltypes_tests::bacpac::bytes(&model, &[])).ok();
    assert!(script.contains(r#""dbo"."S" START WITH 45 INCREMENT BY 5"#), "{script}");
}
