//! Files that the parquet crate's own writer has made.

use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;

use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, ListArray, RecordBatch};
use parquet::arrow::ArrowWriter;
use sqltypes::{ErrorKind, Result};
use sqltypes_table_batch::source::{Opening, Source, TableFile};
use sqltypes_table_parquet::ParquetParts;

fn source(path: &Path) -> Result<Source> {
    let opening = Opening {
        table: Default::default(),
        reading: Default::default(),
        reporter: Default::default(),
    };
    ParquetParts::new(false).source(0, &mut path.into(), opening)
}

fn write_list(path: &Path, number: f64) {
    let list: ArrayRef =
        Arc::new(ListArray::from_iter_primitive::<Float64Type, _, _>([Some([Some(number)])]));
    let batch = RecordBatch::try_from_iter([("list", list)]).unwrap();
    let mut writer =
        ArrowWriter::try_new(File::create(path).unwrap(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.close().unwrap();
}

#[test]
fn the_parts_of_a_folder_are_read_in_turn_and_a_nested_nan_is_told() {
    let folder = tempfile::tempdir().unwrap();
    write_list(&folder.path().join("a.parquet"), 1.5);
    write_list(&folder.path().join("b.parquet"), f64::NAN);
    let mut pieces = source(folder.path()).unwrap().pieces;
    for (json, warnings) in [("[1.5]", 0), ("[null]", 1)] {
        let batch = pieces.next().unwrap().unwrap()().unwrap();
        assert_eq!((batch.cells().unwrap()[0].text(0), batch.remarks.len()), (json, warnings));
    }
}

#[test]
fn a_folder_of_other_files_is_named_for_what_it_is() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("seed.sql"), "INSERT T VALUES (1)").unwrap();
    let error = source(folder.path()).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Malformed);
    assert!(error.to_string().contains("seed.sql is not Parquet"), "{error}");
}
