//! A user's text stays text in both kinds of script.

use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::files::output::{Output, OutputFile};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::{OutputColumn, Schema, TableFacts};
use sqltypes_table_batch::sink::{Render, Sink};
use sqltypes_table_batch::table_name::TableName;
use sqltypes_table_sql::{Postgres, Script, ScriptSettings};

fn written(text: &str, is_for_postgres: bool) -> String {
    let mut cells = Cells::default();
    cells.push(Kind::Text, text);
    let batch = Batch { columns: vec![Values::Cells(cells)], rows: 1, ..Batch::default() };
    let column = OutputColumn { field: Field::text("a]\"b"), conversion: None, is_required: false };
    let table =
        TableFacts { name: TableName::of_layer("T"), has_header: true, ..Default::default() };
    let schema = Schema { table, asked_name: None, columns: vec![column], is_one_of_many: false };
    let mut bytes = Vec::new();
    let out = OutputFile::create(Output::stream(&mut bytes), None).unwrap();
    if is_for_postgres {
        write(Postgres::new(out, Default::default(), Reporter::default()), &schema, batch);
    } else {
        let settings = ScriptSettings { create_table: false, makes_valid: false, date_order: None };
        write(Script::new(out, settings, Reporter::default()), &schema, batch);
    }
    String::from_utf8(bytes).unwrap()
}

fn write<'a>(mut sink: impl Sink<'a>, schema: &Schema, mut batch: Batch) {
    let renderer = sink.start(schema).unwrap();
    sink.write(renderer.render(&mut batch).unwrap()).unwrap();
    sink.end().unwrap();
    sink.finish().unwrap().finish().unwrap();
}

#[test]
fn no_cell_ends_the_rows_of_copy() {
    let script = written("x\n\\.\n", true);
    assert!(script.contains("\"a]\"\"b\" text"), "{script}");
    assert!(script.contains("FROM stdin;\nx\\n\\\\.\\n\n\\.\n"), "{script}");
}

#[test]
fn no_cell_ends_its_string_or_its_batch() {
    let script = written("'\nGO", false);
    assert!(
        script.ends_with("INSERT INTO [T] ([a]]\"b]) VALUES (N'''' + NCHAR(10) + N'GO');\n"),
        "{script}"
    );
}
