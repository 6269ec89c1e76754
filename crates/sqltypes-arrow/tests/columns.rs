//! Whole columns in both directions.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int8Type, Int32Type};
use arrow_array::*;
use sqltypes_arrow::{Converter, Decoder, Encoder, Format, SqlType};

fn decoding(sql_type: SqlType, format: Format) -> Converter {
    Decoder::new(sql_type).format(format).unwrap().into()
}

fn texts(array: &ArrayRef) -> Vec<Option<&str>> {
    array.as_string::<i32>().iter().collect()
}

#[test]
fn every_kind_of_array_is_read_and_nulls_stay() {
    let bytes = || vec![Some(&[0x5A, 0xC0][..]), None, Some(&[])];
    let arrays: [ArrayRef; _] = [
        Arc::new(BinaryArray::from(bytes())),
        Arc::new(LargeBinaryArray::from(bytes())),
        Arc::new(BinaryViewArray::from(bytes())),
        Arc::new(StringArray::from(vec![Some("0x5AC0"), None, Some("0x")])),
        Arc::new(LargeStringArray::from(vec![Some("WsA="), None, Some("")])),
        Arc::new(StringViewArray::from(vec!["x", "5AC0", "NULL", ""]).slice(1, 3)),
        Arc::new(
            [Some("0x5AC0"), None, Some("0x")].into_iter().collect::<DictionaryArray<Int8Type>>(),
        ),
    ];
    for array in arrays {
        let paths = decoding(SqlType::HierarchyId, Format::Path).convert(&array).unwrap().array;
        assert_eq!(texts(&paths), [Some("/1/1/"), None, Some("/")], "{array:?}");
    }
    let levels = decoding(SqlType::HierarchyId, Format::Level)
        .convert(&BinaryArray::from(bytes()))
        .unwrap()
        .array;
    assert_eq!(
        levels.as_primitive::<Int32Type>().iter().collect::<Vec<_>>(),
        [Some(2), None, Some(0)]
    );
}

#[test]
fn an_error_has_its_row() {
    let paths = StringArray::from(vec!["/1/", "/2", "/3/"]);
    let mut converter = Converter::from(Encoder::new(SqlType::HierarchyId));
    assert_eq!(converter.convert(&paths).unwrap_err().row, 1);
    let refusal = converter.convert(&Int32Array::from(vec![1])).unwrap_err();
    assert_eq!(refusal.error.kind(), sqltypes::ErrorKind::InvalidArgument);
    let column = converter.null_on_error(true).convert(&paths).unwrap();
    assert_eq!(
        column.array.as_binary::<i32>().iter().collect::<Vec<_>>(),
        [Some(&[0x58][..]), None, Some(&[0x78])]
    );
    assert_eq!(column.errors[0].row, 1);
}

#[test]
fn wkb_is_marked_with_its_crs_while_there_is_one() {
    let encode = |input: &dyn Array| {
        Converter::from(Encoder::new(SqlType::Geography)).convert(input).unwrap().array
    };
    let points = encode(&StringArray::from(vec!["POINT (1 2)"]));
    let mut converter = decoding(SqlType::Geography, Format::Wkb);
    let wkb = converter.convert(&points).unwrap().array;
    assert_eq!(&encode(&wkb), &points);
    let marks = |converter: &Converter| {
        let field = converter.field("place");
        assert_eq!(field.extension_type_name(), Some("geoarrow.wkb"));
        field.extension_type_metadata().unwrap().to_owned()
    };
    assert_eq!(
        marks(&converter),
        r#"{"crs":"EPSG:4326","crs_type":"authority_code","edges":"spherical"}"#
    );
    converter.convert(&encode(&StringArray::from(vec!["SRID=4269;POINT (1 2)"]))).unwrap();
    assert_eq!(marks(&converter), r#"{"edges":"spherical"}"#);
}
