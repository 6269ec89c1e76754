//! What is guessed about a table in text, and what is said of it.

use std::io::Cursor;
use std::sync::{Arc, Mutex};

use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::limits::{Limits, MIB};
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::{Opening, TableFile};
use sqltypes_table_text::{TextFile, TextSettings};

/// The names and then each row, with `|` between the cells; and all that was said.
fn read(text: &str) -> (Vec<String>, String) {
    let said = Arc::new(Mutex::new(String::new()));
    let heard = said.clone();
    let listener = move |notice: &Notice| *heard.lock().unwrap() += &notice.to_string();
    let reporter = Reporter::new(Arc::new(listener), None);
    let settings = TextSettings {
        encoding: None,
        delimiter: None,
        row_terminator: None,
        header: None,
        quotes: None,
        skip_lines: None,
        nulls: Vec::new(),
        requests: Vec::new(),
        is_encoded: false,
        limits: Limits { sample_bytes: MIB, max_row_bytes: MIB, max_expansion: 1 },
    };
    let opening = Opening {
        table: Default::default(),
        reading: Default::default(),
        reporter: reporter.clone(),
    };
    let mut input = Input::stream(Cursor::new(text.to_owned()), "text");
    let mut source =
        TextFile::new(text.as_bytes(), settings).source(0, &mut input, opening).unwrap();
    let mut rows = vec![source.fields.iter().map(|it| it.name()).collect::<Vec<_>>().join("|")];
    while let Some(job) = source.pieces.next().unwrap() {
        let batch = job().unwrap();
        assert!(batch.faults.is_empty(), "{text}");
        let columns = batch.cells().unwrap();
        let row = |row| columns.iter().map(|it| it.text(row)).collect::<Vec<_>>().join("|");
        rows.extend((0..batch.rows).map(row));
    }
    source.pieces.passed_over().notice().inspect(|notice| reporter.tell(notice));
    (rows, said.lock().unwrap().clone())
}

#[test]
fn commas_that_are_text_do_not_split_and_each_doubt_is_told() {
    for (text, first_row, words) in [
        ("1;50,94;6,96\n2;50,73;7,10\n", "1|50,94|6,96", "at their semicolons"),
        ("1,5;2,5\n3,5;4,5\n", "1,5|2,5", "at their semicolons"),
        ("1\t12 High St, Leeds\n2\t3 Low Rd, York\n", "1|12 High St, Leeds", "at their tabs"),
        ("1\tLeeds,UK,EU\n2\tYork,UK,EU\n", "1|Leeds,UK,EU", "at their tabs"),
        ("1|Ash, Ann\n2|Elm, Bo\n", "1|Ash, Ann", "at their bars"),
        ("1,a;b,3\n2,c;d,4\n", "1|a;b|3", "at their commas, though their semicolons"),
    ] {
        let (rows, said) = read(text);
        assert_eq!(rows[1], first_row);
        assert!(said.contains(words) && said.contains("not for a header"), "{text}: {said}");
    }
    assert_eq!(read("Id,Tags\n1,\"a;b\"\n").1, "");
}

#[test]
fn an_empty_shape_is_a_value_and_not_a_header() {
    assert_eq!(
        read("Shape\nPOINT EMPTY\nPOINT (1 2)\n").0,
        ["Shape", "POINT EMPTY", "POINT (1 2)"]
    );
}

#[test]
fn geojson_is_found_under_comments_and_inside_a_fence() {
    let point = r#"{"type":"Point","coordinates":[1,2]}"#;
    let feature = format!(r#"{{"type":"Feature","properties":{{}},"geometry":{point}}}"#);
    let many = vec![feature.as_str(); 30_000].join(",");
    let collection = |all: &str| format!(r#"{{"type":"FeatureCollection","features":[{all}]}}"#);
    for (json, count) in
        [(point.to_owned(), 1), (collection(&feature), 1), (collection(&many), 30_000)]
    {
        for (above, below, words) in [
            ("// exported\n", "\n", "1 comment"),
            ("/* two\nlines */\n", "", "2 comment"),
            ("Here it is:\n```geojson\n", "\n```\nThat is all.", "4 comment"),
        ] {
            let (rows, said) = read(&format!("{above}{json}{below}"));
            assert_eq!((&*rows[0], &*rows[count], rows.len()), ("geometry", point, count + 1));
            assert!(said.contains(words), "{above}: {said}");
        }
    }
}
