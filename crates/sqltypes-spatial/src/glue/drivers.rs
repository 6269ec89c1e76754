//! The values as columns and parameters. Parameters go as `varbinary`.

#[cfg(feature = "tiberius")]
mod for_tiberius {
    use sqltypes_core::glue::from_tiberius;
    use tiberius::{ColumnData, FromSql, FromSqlOwned, IntoSql, Result, ToSql};

    use crate::{Kind, Spatial};

    /// The `Ref` forms borrow from the row.
    impl<'a, K: Kind, B: AsRef<[u8]> + From<&'a [u8]> + 'a> FromSql<'a> for Spatial<K, B> {
        fn from_sql(column: &'a ColumnData<'static>) -> Result<Option<Self>> {
            from_tiberius(column, Self::from_nullable_bytes)
        }
    }

    impl<K: Kind> FromSqlOwned for Spatial<K> {
        fn from_sql_owned(column: ColumnData<'static>) -> Result<Option<Self>> {
            Self::from_sql(&column)
        }
    }

    impl<K: Kind, B: AsRef<[u8]> + Send + Sync> ToSql for Spatial<K, B> {
        fn to_sql(&self) -> ColumnData<'_> {
            self.as_bytes().into_sql()
        }
    }

    impl<'a, K: Kind, B: AsRef<[u8]> + Send + Sync> IntoSql<'a> for &'a Spatial<K, B> {
        fn into_sql(self) -> ColumnData<'a> {
            self.to_sql()
        }
    }

    impl<'a, K: Kind> IntoSql<'a> for Spatial<K> {
        fn into_sql(self) -> ColumnData<'a> {
            self.into_bytes().into_sql()
        }
    }
}

#[cfg(feature = "mssql-types")]
mod for_mssql_types {
    use mssql_types::{FromSql, SqlValue, ToSql, TypeError};
    use sqltypes_core::glue::from_mssql;

    use crate::{Kind, Spatial};

    impl<K: Kind> FromSql for Spatial<K> {
        fn from_sql(value: &SqlValue) -> Result<Self, TypeError> {
            Self::from_sql_nullable(value)?.ok_or(TypeError::UnexpectedNull)
        }

        fn from_sql_nullable(value: &SqlValue) -> Result<Option<Self>, TypeError> {
            from_mssql(value, |bytes| Self::from_nullable_bytes(bytes))
        }
    }

    impl<K: Kind, B: AsRef<[u8]>> ToSql for Spatial<K, B> {
        fn to_sql(&self) -> Result<SqlValue, TypeError> {
            self.as_bytes().to_sql()
        }

        fn sql_type(&self) -> &'static str {
            self.as_bytes().sql_type()
        }
    }
}
