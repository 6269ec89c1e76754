//! A table's columns, from its rows in `syscolpars`.

use sqltypes_core::declared::{Declared, DeclaredType, Family};
use sqltypes_core::message::excerpt;
use sqltypes_core::{ColumnDefault, ComputedColumn, Definition, Identity, Type};

use super::objects::{Object, Objects};
use super::storage::Storage;
use super::system::{ColumnRow, System, little_endian};
use super::texts::{Owner, Texts};
use crate::collation;
use crate::layout::code;
use crate::value::Reading;
use crate::warning::{Warning, WarningKind};

const IS_NOT_NULL: i64 = 1;
const HAS_ANSI_PADDING: i64 = 2;
const IS_IDENTITY: i64 = 4;
const IS_COMPUTED: i64 = 16;
pub(super) const IS_FILESTREAM: i64 = 32;
/// The user type of `vector`, which is stored as `varbinary`.
const VECTOR: i64 = 255;

/// A table while its definition is made.
pub(super) struct Described<'a> {
    pub(super) definition: Definition,
    /// The catalog's row and the reading for each of the definition's columns.
    pub(super) rows: Vec<&'a ColumnRow>,
    pub(super) readings: Vec<Reading>,
    pub(super) warnings: Vec<Warning>,
}

impl Described<'_> {
    /// Notes a part of the definition that cannot be read.
    pub(super) fn leave_out(&mut self, what: &str, name: &str) {
        let text =
            format!("{what} {} cannot be read, and is left out of its definition", excerpt(name));
        self.warnings.push(Warning::new(WarningKind::LeftOut, text));
    }
}

pub(super) fn describe<'a>(
    table: &Object,
    system: &'a System<'_>,
    storage: &Storage,
    objects: &Objects,
    texts: &Texts,
    database_collation: u32,
) -> Described<'a> {
    let all_rows = system.columns_of(table.id);
    let mut described = Described {
        definition: Definition::default(),
        rows: Vec::new(),
        readings: Vec::new(),
        warnings: Vec::new(),
    };
    let fields = storage.rowsets_of(table.id).first().map_or(&[][..], |rowset| &rowset.fields);
    let stored_ids: std::collections::HashSet<i32> =
        fields.iter().filter(|it| !it.is_dropped).map(|it| it.column_id).collect();
    let has_sparse_columns = fields.iter().any(|field| field.is_sparse);
    for row in all_rows {
        let is_stored = stored_ids.contains(&row.id);
        if row.status & IS_COMPUTED != 0 {
            add_computed(&mut described, row, texts.get(Owner::ComputedColumn(table.id, row.id)));
            if !is_stored {
                continue;
            }
        }
        // A column set only shows the sparse columns in another form.
        if !is_stored && has_sparse_columns && row.type_code == code::XML {
            continue;
        }
        let mut declared = declared(row, database_collation);
        if row.default != 0 {
            declared.default = default(row, objects, texts);
            if declared.default.is_none() {
                described.leave_out("the default of", &row.name);
            }
        }
        if row.status & IS_IDENTITY != 0 && declared.identity.is_none() {
            described.leave_out("the identity of", &row.name);
        }
        described.readings.push(reading(row, &declared));
        described.definition.columns.push(declared.into());
        described.rows.push(row);
    }
    described
}

fn add_computed(described: &mut Described<'_>, row: &ColumnRow, expression: Option<&str>) {
    if expression.is_none() {
        described.leave_out("the expression of", &row.name);
    }
    let mut computed = ComputedColumn::default();
    computed.name.clone_from(&row.name);
    computed.expression = expression.unwrap_or_default().into();
    computed.columns_before = described.definition.columns.len();
    described.definition.computed_columns.push(computed);
}

fn declared(row: &ColumnRow, database_collation: u32) -> Declared {
    let declared_type = declared_type(row);
    let has_own_collation = declared_type.base == Type::Text && row.collation != database_collation;
    Declared {
        name: row.name.clone(),
        is_required: row.status & IS_NOT_NULL != 0,
        identity: (row.status & IS_IDENTITY != 0).then(|| identity(&row.identity)).flatten(),
        is_generated: declared_type.family == Family::RowVersion || row.status & IS_COMPUTED != 0,
        collation: has_own_collation.then(|| collation::name(row.collation)).flatten(),
        default: None,
        declared_type,
    }
}

fn reading(row: &ColumnRow, declared: &Declared) -> Reading {
    let is_padded = matches!(declared.declared_type.family, Family::Char | Family::Binary);
    Reading {
        code_page: collation::code_page(row.collation),
        is_trimmed: is_padded && row.status & (HAS_ANSI_PADDING | IS_NOT_NULL) == 0,
        ..Reading::of(&declared.declared_type)
    }
}

/// A default that `sp_bindefault` has bound has no table, and a whole CREATE as its text.
fn default(row: &ColumnRow, objects: &Objects, texts: &Texts) -> Option<ColumnDefault> {
    let object = objects.get(row.default)?;
    let text = texts.get(Owner::Constraint(row.default))?;
    let mut default = ColumnDefault::default();
    if object.parent == 0 {
        let mut words = text.split_inclusive(char::is_whitespace);
        words.find(|word| word.trim_end().eq_ignore_ascii_case("AS"))?;
        default.expression = words.collect::<String>().trim().trim_end_matches(';').into();
    } else {
        default.name = Some(object.name.clone());
        default.expression = text.into();
    }
    Some(default)
}

/// An alias type's row already describes its base type.
fn declared_type(row: &ColumnRow) -> DeclaredType {
    let length = |unit: i64| u32::try_from(row.length / unit).ok().filter(|_| row.length > 0);
    let (precision, scale) = (Some(row.precision.into()), Some(row.scale.into()));
    let (name, sizes): (&str, &[Option<u32>]) = match (row.type_code, row.user_type) {
        // The column's values are Binary XML, and not text.
        (code::XML, _) => {
            return DeclaredType {
                family: Family::Xml,
                ..DeclaredType::plain(Type::Binary, "xml")
            };
        }
        (code::JSON, _) => return DeclaredType::plain(Type::Unknown, "json"),
        (code::VARBINARY, VECTOR) => return DeclaredType::plain(Type::Unknown, "vector"),
        (code::CLR, 128) => ("hierarchyid", &[]),
        (code::CLR, 129) => ("geometry", &[]),
        (code::CLR, 130) => ("geography", &[]),
        (code::CLR, _) => ("varbinary", &[None]),
        (code::DECIMAL, _) => ("decimal", &[precision, scale]),
        (code::NUMERIC, _) => ("numeric", &[precision, scale]),
        (41, _) => ("time", &[scale]),
        (42, _) => ("datetime2", &[scale]),
        (43, _) => ("datetimeoffset", &[scale]),
        (code::VARBINARY, _) => ("varbinary", &[length(1)]),
        (167, _) => ("varchar", &[length(1)]),
        (173, _) => ("binary", &[length(1)]),
        (175, _) => ("char", &[length(1)]),
        (231, _) => ("nvarchar", &[length(2)]),
        (239, _) => ("nchar", &[length(2)]),
        (other, _) => match plain_type_name(other) {
            Some(name) => (name, &[]),
            None => return DeclaredType::plain(Type::Unknown, format!("type {other}")),
        },
    };
    let spelled_sizes: Vec<String> =
        sizes.iter().map(|size| size.map_or("max".into(), |it| it.to_string())).collect();
    let spelled =
        if sizes.is_empty() { name.into() } else { format!("{name}({})", spelled_sizes.join(",")) };
    DeclaredType::named(name, sizes, spelled)
}

fn plain_type_name(type_code: u8) -> Option<&'static str> {
    #[rustfmt::skip]
    const NAMES: [(u8, &str); 18] = [
        (34, "image"), (35, "text"), (36, "uniqueidentifier"), (40, "date"), (48, "tinyint"),
        (52, "smallint"), (56, "int"), (58, "smalldatetime"), (59, "real"), (60, "money"), (61, "datetime"),
        (62, "float"), (98, "sql_variant"), (99, "ntext"), (104, "bit"), (122, "smallmoney"), (127, "bigint"),
        (189, "rowversion"),
    ];
    NAMES.iter().find(|(own, _)| *own == type_code).map(|(_, name)| *name)
}

/// The last value, the step and the seed, each in the column's own type, and a byte of flags.
fn identity(bytes: &[u8]) -> Option<Identity> {
    let (flags, numbers) = bytes.split_last()?;
    let size = Some(numbers.len() / 3).filter(|size| *size > 0 && numbers.len() % 3 == 0)?;
    let number = |place: usize| {
        let bytes = &numbers[place * size..][..size];
        little_endian(bytes).map(i128::from).or_else(|| decimal(bytes))
    };
    let (last, step, seed) = (number(0)?, number(1).filter(|step| *step != 0)?, number(2)?);
    let is_unused = flags & 1 == 1;
    let mut identity = Identity::new(seed, step);
    identity.next = if is_unused { Some(last) } else { last.checked_add(step) };
    Some(identity)
}

/// A sign byte and the digits of a decimal with no scale.
fn decimal(bytes: &[u8]) -> Option<i128> {
    let (sign @ (0 | 1), digits) = bytes.split_first()? else { return None };
    let mut magnitude = [0; 16];
    magnitude.get_mut(..digits.len()).filter(|_| digits.len() % 4 == 0)?.copy_from_slice(digits);
    let magnitude = i128::try_from(u128::from_le_bytes(magnitude)).ok()?;
    Some(if *sign == 1 { magnitude } else { -magnitude })
}
