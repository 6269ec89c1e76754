//! `HierarchyId` as a column and a parameter. Parameters go as `varbinary`.

#[cfg(feature = "tiberius")]
mod for_tiberius {
    use sqltypes_core::glue::from_tiberius;
    use tiberius::{ColumnData, FromSql, FromSqlOwned, IntoSql, Result, ToSql};

    use crate::HierarchyId;

    impl<'a> FromSql<'a> for HierarchyId {
        fn from_sql(column: &'a ColumnData<'static>) -> Result<Option<Self>> {
            from_tiberius(column, |bytes| Self::from_bytes(bytes).map(Some))
        }
    }

    impl FromSqlOwned for HierarchyId {
        fn from_sql_owned(column: ColumnData<'static>) -> Result<Option<Self>> {
            Self::from_sql(&column)
        }
    }

    impl ToSql for HierarchyId {
        fn to_sql(&self) -> ColumnData<'_> {
            ColumnData::Binary(Some(self.as_bytes().into()))
        }
    }

    impl<'a> IntoSql<'a> for &'a HierarchyId {
        fn into_sql(self) -> ColumnData<'a> {
            self.to_sql()
        }
    }

    impl<'a> IntoSql<'a> for HierarchyId {
        fn into_sql(self) -> ColumnData<'a> {
            self.as_bytes().to_vec().into_sql()
        }
    }
}

#[cfg(feature = "mssql-types")]
mod for_mssql_types {
    use mssql_types::{FromSql, SqlValue, ToSql, TypeError};
    use sqltypes_core::glue::from_mssql;

    use crate::HierarchyId;

    impl FromSql for HierarchyId {
        fn from_sql(value: &SqlValue) -> Result<Self, TypeError> {
            from_mssql(value, |bytes| Self::from_bytes(bytes).map(Some))?
                .ok_or(TypeError::UnexpectedNull)
        }
    }

    impl ToSql for HierarchyId {
        fn to_sql(&self) -> Result<SqlValue, TypeError> {
            self.as_bytes().to_sql()
        }

        fn sql_type(&self) -> &'static str {
            self.as_bytes().sql_type()
        }
    }
}
