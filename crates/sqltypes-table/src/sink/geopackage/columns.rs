//! The GeoPackage type of each column.

use sqltypes_core::Type;
use sqltypes_core::kit::DeclaredType;

use crate::options::Options;
use crate::schema::OutputColumn;
use crate::sink::declared::{is_required, type_of};

pub(super) struct LayerColumn {
    /// Its name in the file, without quotes.
    pub(super) name: String,
    pub(super) type_name: String,
    pub(super) content: Content,
    pub(super) is_required: bool,
}

/// What a column holds, as far as that changes how it is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Boolean,
    Integer,
    Single,
    Double,
    /// Numbers with this many decimals. They are doubles, unless one has too many digits for that.
    Decimal(u8),
    DateTime,
    Text,
    Bytes,
    /// The one column of shapes that a layer can have.
    Shapes,
}

impl LayerColumn {
    pub(super) fn new(
        name: String,
        column: &OutputColumn,
        is_shapes: bool,
        options: &Options,
    ) -> Self {
        let (type_name, content) = if is_shapes {
            ("GEOMETRY".into(), Content::Shapes)
        } else {
            translated(&type_of(column, options))
        };
        // SQL Server has no NaN, but other sources do, and SQLite turns it into NULL.
        let is_float = matches!(content, Content::Single | Content::Double);
        let may_have_nan = is_float && column.field.declared.is_none();
        Self {
            name,
            type_name,
            content,
            is_required: is_required(column, options) && !may_have_nan,
        }
    }
}

fn translated(of: &DeclaredType) -> (String, Content) {
    let (name, content) = match of.base {
        Type::Bit => ("BOOLEAN", Content::Boolean),
        // A GeoPackage's TINYINT ends at 127, and SQL Server's at 255.
        Type::TinyInt | Type::SmallInt => ("SMALLINT", Content::Integer),
        Type::Int => ("MEDIUMINT", Content::Integer),
        Type::BigInt => ("INTEGER", Content::Integer),
        Type::Real => ("FLOAT", Content::Single),
        Type::Float => ("DOUBLE", Content::Double),
        // SQLite changes no value in a BLOB column. The final type is set after the rows.
        Type::SmallMoney | Type::Money => ("BLOB", Content::Decimal(4)),
        Type::Decimal(sizes) => ("BLOB", Content::Decimal(sizes.map_or(0, |(_, scale)| scale))),
        Type::Date => ("DATE", Content::Text),
        Type::SmallDateTime | Type::DateTime | Type::DateTime2(_) | Type::DateTimeOffset(_) => {
            ("DATETIME", Content::DateTime)
        }
        Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId => {
            ("BLOB", Content::Bytes)
        }
        Type::Text => match of.length {
            Some(length) => return (format!("TEXT({length})"), Content::Text),
            None => ("TEXT", Content::Text),
        },
        _ => ("TEXT", Content::Text),
    };
    (name.into(), content)
}
