//! The GeoPackage type of each column.

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;
use sqltypes_table_batch::database::declared::type_of;
use sqltypes_table_batch::schema::OutputColumn;

pub(super) struct LayerColumn {
    /// The column's name in the file, without quotes.
    pub(super) name: String,
    pub(super) type_name: String,
    pub(super) content: LayerContent,
    pub(super) is_required: bool,
}

/// What a column holds, as far as that changes how it is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LayerContent {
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
    pub(super) fn new(name: String, column: &OutputColumn, is_shapes: bool) -> Self {
        let (type_name, content) = if is_shapes {
            ("GEOMETRY".into(), LayerContent::Shapes)
        } else {
            translated(&type_of(column))
        };
        // SQL Server has no NaN, but other sources do, and SQLite turns it into NULL.
        let is_float = matches!(content, LayerContent::Single | LayerContent::Double);
        let may_have_nan = is_float && column.field.declared.is_none();
        Self { name, type_name, content, is_required: column.is_required && !may_have_nan }
    }
}

fn translated(of: &DeclaredType) -> (String, LayerContent) {
    let (name, content) = match of.base {
        Type::Bit => ("BOOLEAN", LayerContent::Boolean),
        // A GeoPackage's TINYINT ends at 127, and SQL Server's at 255.
        Type::TinyInt | Type::SmallInt => ("SMALLINT", LayerContent::Integer),
        Type::Int => ("MEDIUMINT", LayerContent::Integer),
        Type::BigInt => ("INTEGER", LayerContent::Integer),
        Type::Real => ("FLOAT", LayerContent::Single),
        Type::Float => ("DOUBLE", LayerContent::Double),
        // SQLite changes no value in a BLOB column. The final type is set after the rows.
        Type::SmallMoney | Type::Money => ("BLOB", LayerContent::Decimal(4)),
        Type::Decimal(sizes) => {
            ("BLOB", LayerContent::Decimal(sizes.map_or(0, |(_, scale)| scale)))
        }
        Type::Date => ("DATE", LayerContent::Text),
        Type::SmallDateTime | Type::DateTime | Type::DateTime2(_) | Type::DateTimeOffset(_) => {
            ("DATETIME", LayerContent::DateTime)
        }
        Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId => {
            ("BLOB", LayerContent::Bytes)
        }
        Type::Text => match of.length {
            Some(length) => return (format!("TEXT({length})"), LayerContent::Text),
            None => ("TEXT", LayerContent::Text),
        },
        _ => ("TEXT", LayerContent::Text),
    };
    (name.into(), content)
}
