//! The PostgreSQL type of each column.

use sqltypes::{Format, SqlType};
use sqltypes_core::Type;
use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_table_batch::database::declared::type_of;
use sqltypes_table_batch::database::shape_summary::{Common, ShapeSummary};
use sqltypes_table_batch::schema::{Conversion, OutputColumn};

/// PostgreSQL keeps microseconds.
const MAX_DIGITS: u8 = 6;

/// The longest `varchar` that PostgreSQL has.
const MAX_LENGTH: u32 = 10_485_760;

pub(super) struct PostgresColumn {
    /// Its name in PostgreSQL, without quotes.
    pub(super) name: String,
    /// The type that its rows are loaded as.
    pub(super) type_name: String,
    pub(super) content: CopyContent,
    pub(super) is_required: bool,
    pub(super) shapes: ShapeSummary,
}

/// What a column holds, as far as that changes how it is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CopyContent {
    Plain,
    Bytes,
    /// A time with this many digits of a second.
    Time(usize),
    /// Text that then becomes this type, if the server takes all of it.
    Document(&'static str),
    Shapes(SqlType),
    Nodes,
}

impl PostgresColumn {
    pub(super) fn new(name: String, column: &OutputColumn) -> Self {
        let (type_name, content) = match column.conversion {
            Some(Conversion { sql_type, format: Some(Format::Ewkb) }) => {
                ("geometry".into(), CopyContent::Shapes(sql_type))
            }
            Some(Conversion { format: Some(Format::Ltree), .. }) => {
                ("ltree".into(), CopyContent::Nodes)
            }
            _ => translated(&type_of(column), column.field.declared.is_some()),
        };
        Self {
            name,
            type_name,
            content,
            is_required: column.is_required,
            shapes: ShapeSummary::default(),
        }
    }

    /// Why PostGIS's geography cannot hold this column of geography, if it cannot.
    pub(super) fn reason_to_stay_geometry(&self) -> Option<&'static str> {
        if self.shapes.has_curves {
            Some("PostGIS's geography has no curves")
        } else if self.shapes.has_flat_shapes {
            Some("some of its shapes were cut for a flat map")
        } else {
            None
        }
    }

    /// The most that can be said of all its shapes, such as `(PointZ, 4326)`. A GIS reads that.
    pub(super) fn type_modifier(&self) -> String {
        let ShapeSummary { shape_type, srid, has_z, has_m, .. } = self.shapes;
        let (Common::Always(srid), Common::Always(has_z), Common::Always(has_m)) =
            (srid, has_z, has_m)
        else {
            return String::new();
        };
        let name = match shape_type {
            Common::Always(shape_type) => shape_type.name(),
            _ => "Geometry",
        };
        let z = if has_z { "Z" } else { "" };
        let m = if has_m { "M" } else { "" };
        format!("({name}{z}{m}, {srid})")
    }
}

/// `has_declared_sizes` is false where the sizes only describe the values that were seen.
fn translated(of: &DeclaredType, has_declared_sizes: bool) -> (String, CopyContent) {
    let timed = |name: &str, digits: u8| {
        let digits = digits.min(MAX_DIGITS);
        (format!("{name}({digits})"), CopyContent::Time(digits.into()))
    };
    let name = match of.base {
        Type::Time(digits) => return timed("time", digits),
        Type::SmallDateTime => return timed("timestamp", 0),
        Type::DateTime => return timed("timestamp", 3),
        Type::DateTime2(digits) => return timed("timestamp", digits),
        Type::DateTimeOffset(digits) => return timed("timestamptz", digits),
        Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId => {
            return ("bytea".into(), CopyContent::Bytes);
        }
        Type::Text => return text_type(of),
        Type::Decimal(Some((precision, scale))) if has_declared_sizes => {
            &format!("numeric({precision}, {scale})")
        }
        Type::Decimal(_) => "numeric",
        Type::Bit => "boolean",
        Type::TinyInt | Type::SmallInt => "smallint",
        Type::Int => "integer",
        Type::BigInt => "bigint",
        Type::Real => "real",
        Type::Float => "double precision",
        // PostgreSQL's own money has two decimals, and depends on the server's locale.
        Type::SmallMoney => "numeric(10, 4)",
        Type::Money => "numeric(19, 4)",
        Type::Uuid => "uuid",
        Type::Date => "date",
        _ => "text",
    };
    (name.into(), CopyContent::Plain)
}

fn text_type(of: &DeclaredType) -> (String, CopyContent) {
    match (of.family, of.length.filter(|length| (1..=MAX_LENGTH).contains(length))) {
        (Family::Xml, _) => ("text".into(), CopyContent::Document("xml")),
        (Family::Json, _) => ("text".into(), CopyContent::Document("json")),
        (_, Some(length)) if of.is_padded() => (format!("char({length})"), CopyContent::Plain),
        (_, Some(length)) => (format!("varchar({length})"), CopyContent::Plain),
        (_, None) => ("text".into(), CopyContent::Plain),
    }
}
