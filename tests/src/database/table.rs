//! What a test says about a table.

use super::pages::Id;
use crate::bacpac::utf16;

/// A column, as the catalog describes it.
#[derive(Clone, Default)]
pub struct Column {
    pub(super) name: String,
    pub(super) type_code: u8,
    pub(super) user_type: i64,
    /// In bytes. It is -1 for `max`.
    pub length: i64,
    pub(super) precision: u8,
    pub(super) scale: u8,
    pub(super) is_fixed: bool,
    words: Vec<String>,
    /// The catalog's number for its collation.
    pub collation: u32,
    /// The T-SQL of its default, or of its expression if it is computed.
    pub expression: Option<String>,
    /// The `sql_variant` that it has in the rows that were written before it was added.
    pub in_older_rows: Option<Vec<u8>>,
}

/// What a row has for a column.
#[derive(Clone)]
pub enum Cell {
    /// NULL.
    Null,
    /// A value in the row, as it is stored.
    Bytes(Vec<u8>),
    /// A value in pieces, whose root is in the row.
    Large(Vec<u8>),
    /// A value in pieces under a text pointer, with inner nodes if it has many. `None` is NULL.
    Text(Option<Vec<u8>>),
}

/// What has become of a row.
#[derive(Clone, Copy, PartialEq)]
pub enum State {
    /// Nothing.
    Live,
    /// The row has outgrown its first page, where it has left a stub.
    Moved,
    /// The row is deleted, and not yet cleared away.
    Ghost,
    /// The row is on a page that has been freed.
    Freed,
}

/// A table of the schema `dbo`.
#[derive(Clone, Default)]
pub struct Table {
    pub(super) name: String,
    /// The table's columns.
    pub columns: Vec<Column>,
    /// The rows of each partition. One with too few cells was written before the last columns were added.
    pub partitions: Vec<Vec<(State, Vec<Cell>)>>,
    /// 0 is none, 1 is row compression, and 3 is a columnstore.
    pub compression: u8,
    /// How many more times its pages are repeated.
    pub repeats: usize,
    /// Where its pages start, if not at the next free page of the first file.
    pub start: Option<Id>,
    /// What the catalog's count of its rows is off by.
    pub drift: i64,
}

/// Each type's name, its number, and its size if that is always the same.
#[rustfmt::skip]
const TYPES: &[(&str, u8, i64)] = &[
    ("image", 34, 16), ("text", 35, 16), ("uniqueidentifier", 36, 16), ("date", 40, 3), ("time", 41, 0),
    ("datetime2", 42, 0), ("datetimeoffset", 43, 0), ("tinyint", 48, 1), ("smallint", 52, 2), ("int", 56, 4),
    ("smalldatetime", 58, 4), ("real", 59, 4), ("money", 60, 8), ("datetime", 61, 8), ("float", 62, 8),
    ("sql_variant", 98, 8016), ("ntext", 99, 16), ("bit", 104, 1), ("decimal", 106, 0), ("smallmoney", 122, 4),
    ("bigint", 127, 8), ("varbinary", 165, 0), ("varchar", 167, 0), ("binary", 173, 0), ("char", 175, 0),
    ("rowversion", 189, 8), ("nvarchar", 231, 0), ("nchar", 239, 0), ("hierarchyid", 240, 892),
    ("geometry", 240, -1), ("geography", 240, -1), ("xml", 241, -1), ("json", 244, -1), ("vector", 165, 20),
];

/// That of `SQL_Latin1_General_CP1_CI_AS`.
pub(super) const DEFAULT_COLLATION: u32 = 0x3400_D008;

impl Column {
    /// Reads a name, a type, and any of the words `key`, `required`, `identity`, `sparse`, `dropped`,
    /// `computed`, `persisted` and `filestream`.
    fn parse(text: &str) -> Self {
        let words: Vec<&str> = text.split_whitespace().collect();
        let mut parts = words[1].split(['(', ',', ')']);
        let type_name = parts.next().unwrap_or_default();
        let [first, second] =
            [parts.next(), parts.next()].map(|size| size.and_then(|it| it.parse::<i64>().ok()));
        let &(_, type_code, size) =
            TYPES.iter().find(|it| it.0 == type_name).expect("a known type");
        let time_size = [3, 3, 3, 4, 4, 5, 5, 5][first.unwrap_or(0).min(7) as usize];
        let length = match type_code {
            41..=43 => time_size + [0, 3, 5][usize::from(type_code - 41)],
            106 => 5 + 4 * [9, 19, 28].iter().filter(|most| first > Some(**most)).count() as i64,
            231 | 239 => first.map_or(-1, |characters| 2 * characters),
            _ if size == 0 => first.unwrap_or(-1),
            _ => size,
        };
        let user_types =
            [("hierarchyid", 128), ("geometry", 129), ("geography", 130), ("vector", 255)];
        Self {
            name: words[0].into(),
            type_code,
            user_type: user_types
                .iter()
                .find(|it| it.0 == type_name)
                .map_or(type_code.into(), |it| it.1),
            length,
            precision: first.filter(|_| type_code == 106).unwrap_or(0) as u8,
            scale: if matches!(type_code, 41..=43) { first } else { second }.unwrap_or(0) as u8,
            is_fixed: ![34, 35, 98, 99, 165, 167, 231, 240, 241, 244].contains(&type_code),
            words: words[2..].iter().map(|word| (*word).into()).collect(),
            collation: if [35, 99, 167, 175, 231, 239].contains(&type_code) {
                DEFAULT_COLLATION
            } else {
                0
            },
            ..Self::default()
        }
    }

    pub(super) fn is(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }
}

impl Table {
    /// A table with one partition. Its columns are parted by `; `, as in `Id int key; Name nvarchar(9)`.
    pub fn new(name: &str, columns: &str, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        let rows = rows.into_iter().map(|cells| (State::Live, cells)).collect();
        let columns = columns.split("; ").map(Column::parse).collect();
        Self { name: name.into(), columns, partitions: vec![rows], ..Self::default() }
    }

    pub(super) fn is_clustered(&self) -> bool {
        self.columns.iter().any(|column| column.is("key"))
    }
}

/// A cell of the type `int`.
pub fn int(number: i32) -> Cell {
    Cell::Bytes(number.to_le_bytes().into())
}

/// A cell of Unicode text.
pub fn text(text: &str) -> Cell {
    Cell::Bytes(utf16(text))
}

/// A cell whose stored bytes are given in hex.
pub fn hex(hex: &str) -> Cell {
    Cell::Bytes(crate::vectors::from_hex(hex))
}
