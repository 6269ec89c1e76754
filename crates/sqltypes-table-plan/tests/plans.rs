//! A plan is made from a source's first rows, and then converts them.

use std::sync::Arc;

use arrow_schema::DataType;
use sqltypes::{Decoder, Encoder, ErrorKind, Result};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::needs::Needs;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::{Job, Pieces, Source};
use sqltypes_table_plan::apply::Outcome;
use sqltypes_table_plan::draft::Draft;
use sqltypes_table_plan::settings::{OnError, PlanSettings};

struct NoMoreRows;

impl Pieces for NoMoreRows {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        Ok(None)
    }

    fn share(&self) -> Option<f64> {
        None
    }
}

/// Converts a column that is named `Node`, and gives each output column's name and cells.
fn converted(
    texts: &[&str],
    requests: &[&str],
    on_error: OnError,
) -> Result<(Vec<String>, Outcome)> {
    converted_for(Needs::plain("CSV"), Field::text("Node"), texts, requests, on_error)
}

fn converted_for(
    needs: Needs,
    field: Field,
    texts: &[&str],
    requests: &[&str],
    on_error: OnError,
) -> Result<(Vec<String>, Outcome)> {
    let mut cells = Cells::default();
    for text in texts {
        cells.push(Kind::Text, text);
    }
    let mut batch =
        Batch { columns: vec![Values::Cells(cells)], rows: texts.len(), ..Batch::default() };
    let settings = Arc::new(PlanSettings {
        requests: requests.iter().map(|request| request.parse().unwrap()).collect(),
        selected: Vec::new(),
        points: Vec::new(),
        shapes: None,
        encodes: false,
        on_error,
        on_invalid: None,
        keeps_rejects: false,
        times_as_text: false,
        empty_is_root: false,
        base64: Some(false),
        decoder_for: Arc::new(Decoder::new),
        encoder_for: Arc::new(Encoder::new),
    });
    let draft = Draft {
        source: &Source::new(Default::default(), vec![field], NoMoreRows),
        sample: &[&batch],
        surveyed: &[],
        asked_name: None,
        needs,
        settings: &settings,
        reporter: &Reporter::default(),
        is_one_of_many: false,
    };
    let mut plan = draft.into_plan()?;
    let outcome = plan.apply(&mut batch)?;
    let mut columns = Vec::new();
    for (column, cells) in plan.schema().columns.iter().zip(batch.cells()?) {
        let texts: Vec<&str> = (0..batch.rows).map(|row| cells.text(row)).collect();
        columns.push(format!("{}: {}", column.field.name(), texts.join(" ")));
    }
    Ok((columns, outcome))
}

#[test]
fn a_second_request_adds_a_column() {
    let requests = ["Node=hierarchyid", "1=hierarchyid:level"];
    let (columns, _) = converted(&["0x58", "0x5AC0"], &requests, OnError::Stop).unwrap();
    assert_eq!(columns, ["Node: /1/ /1/1/", "Node_level: 1 2"]);
}

#[test]
fn a_row_with_a_bad_value_is_left_out_and_counted() {
    let (columns, outcome) =
        converted(&["0x58", "0xFF", "0x68"], &["Node=hierarchyid"], OnError::Skip).unwrap();
    assert_eq!(columns, ["Node: /1/ /2/"]);
    assert_eq!((outcome.summary.rows, outcome.summary.skipped), (2, 1));
}

#[test]
fn a_request_for_no_column_is_refused() {
    let error = converted(&["0x58"], &["Place=geography"], OnError::Stop).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
}

#[test]
fn an_infinity_is_a_bad_value_in_t_sql() {
    let needs = Needs { takes_expressions: true, ..Needs::plain("a script") };
    let plan = |on_error| {
        converted_for(
            needs,
            Field::new("x", DataType::Float64),
            &["1.5", "-inf", "NaN"],
            &[],
            on_error,
        )
        .unwrap()
    };
    assert_eq!(plan(OnError::Stop).1.failure.unwrap().kind(), ErrorKind::Unrepresentable);
    let (columns, outcome) = plan(OnError::Null);
    assert_eq!((&*columns[0], outcome.summary.nulled), ("x: 1.5  ", 2));
}
