//! Columns and parameters, through the drivers' own row and value types.

use mssql_types::SqlValue;
use sqltypes::spatial::GeographyRef;
use sqltypes::{Geography, Geometry, HierarchyId};
use sqltypes_tests::vectors::from_hex;
use tiberius::{ColumnData, ColumnType, FromSqlOwned, IntoSql};

fn point() -> Vec<u8> {
    from_hex(crate::convert_reading::POINT)
}

#[test]
fn tiberius_rows_give_values_and_null_as_none() {
    let binary = |bytes: &[u8]| ColumnData::Binary(Some(bytes.to_vec().into()));
    let row = tiberius::Row::builder()
        .column("place", ColumnType::Udt, binary(&point()))
        .column("root", ColumnType::Udt, binary(&[]))
        .column("null", ColumnType::Udt, ColumnData::Binary(None))
        .column("null bytes", ColumnType::Udt, binary(&[0xFF; 4]))
        .column("number", ColumnType::Int4, ColumnData::I32(Some(1)))
        .build();
    assert_eq!(row.get::<Geography, _>("place").unwrap().to_wkt(), "POINT (-122.25 47.5)");
    assert_eq!(row.get::<Geometry, _>("place").unwrap().to_wkt(), "POINT (47.5 -122.25)");
    assert_eq!(row.get::<GeographyRef<'_>, _>("place").unwrap().srid(), 4326);
    assert_eq!(row.get::<HierarchyId, _>("root"), Some(HierarchyId::root()));
    assert_eq!(
        (row.get::<HierarchyId, _>("null"), row.get::<Geography, _>("null bytes")),
        (None, None)
    );
    assert!(row.try_get::<Geography, _>("root").unwrap_err().to_string().contains("at byte 0"));
    let refusal = row.try_get::<HierarchyId, _>("number");
    assert!(matches!(refusal, Err(tiberius::error::Error::Conversion(_))), "{refusal:?}");

    let place = Geography::from_sql_owned(binary(&point())).unwrap().unwrap();
    let node = "/1/".parse::<HierarchyId>().unwrap();
    let parameters: [&dyn tiberius::ToSql; 2] = [&place, &node];
    assert_eq!(parameters.map(|it| it.to_sql()), [binary(&point()), binary(&[0x58])]);
    assert_eq!([(&place).into_sql(), (&node).into_sql()], [binary(&point()), binary(&[0x58])]);
    assert_eq!([place.into_sql(), node.into_sql()], [binary(&point()), binary(&[0x58])]);
}

#[test]
fn mssql_rows_give_values_and_null_as_none() {
    let values = vec![
        SqlValue::Binary(point().into()),
        SqlValue::Binary(vec![0x58].into()),
        SqlValue::Null,
        SqlValue::Int(1),
    ];
    let columns = (0..values.len())
        .map(|index| mssql_client::Column::new(format!("c{index}"), index, "UDT"))
        .collect();
    let row = mssql_client::Row::from_values(columns, values.clone());
    let place = row.get::<Geography>(0).unwrap();
    let node = row.get::<HierarchyId>(1).unwrap();
    assert_eq!((place.to_wkt().as_str(), node.to_path().as_str()), ("POINT (-122.25 47.5)", "/1/"));
    assert_eq!(
        (row.get::<Option<Geometry>>(2).unwrap(), row.get::<Option<HierarchyId>>(2).unwrap()),
        (None, None)
    );
    use mssql_types::TypeError::{InvalidBinary, TypeMismatch, UnexpectedNull};
    assert!(matches!(row.get::<Geography>(1), Err(InvalidBinary(_))));
    assert!(matches!(row.get::<Geography>(2), Err(UnexpectedNull)));
    assert!(matches!(row.get::<HierarchyId>(3), Err(TypeMismatch { .. })));

    let parameters: [&dyn mssql_types::ToSql; 2] = [&place, &node];
    assert_eq!(parameters.map(|it| it.to_sql().unwrap()), values[..2]);
    assert_eq!(parameters.map(|it| it.sql_type()), ["VARBINARY"; 2]);
}
