//! JSON with one object a row. Values that are not converted keep their exact spelling.

mod feature;
pub(super) mod items;
pub(super) mod surroundings;
pub(super) mod wrapper;

use std::collections::HashMap;

use sqltypes::Result;
use sqltypes_core::message::excerpt;
use sqltypes_core::{bail, error};
use sqltypes_table_batch::batch::cells::Kind;
use sqltypes_table_batch::batch::field::{Field, Role};
use sqltypes_table_batch::batch::json::{Member, cell, members};

use self::feature::{GEOMETRY, feature_members, is_feature, is_geometry};
use self::items::{Items, is_between_items};
use self::wrapper::Wrapper;
use super::row::{Cell, Found, Row};

/// A table with more cells than this in its first rows must have a value in one of a hundred.
const MAX_SPARSE_CELLS: usize = 20_000_000;

/// What each of the objects is.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Row,
    Feature,
    /// A GeoJSON geometry with no Feature around it.
    Geometry,
}

/// How JSON's objects become rows.
pub(super) struct Objects {
    pub(super) items: Items,
    wrapper: Option<Wrapper>,
    names: Vec<String>,
    /// The column of each key.
    columns: HashMap<String, usize>,
    content: Content,
    /// Whether a Feature's id is in a last column of its own.
    has_id_column: bool,
}

impl Objects {
    /// Takes the columns from the whole items at the start of `text`. It is `None` if there is none yet.
    pub(super) fn sampling(
        text: &str,
        at_end: bool,
        items: Items,
        wrapper: Option<Wrapper>,
        wants_ids_apart: bool,
    ) -> Result<Option<Self>> {
        let first_item = items.next(text, at_end).map(|(item, _)| item);
        if first_item.is_none() && !at_end {
            return Ok(None);
        }
        let content = match first_item {
            _ if wrapper.as_ref().is_some_and(|it| it.is_collection) => Content::Feature,
            Some(item) if is_feature(item) => Content::Feature,
            Some(item) if is_geometry(item) => Content::Geometry,
            _ => Content::Row,
        };
        let are_features = content == Content::Feature;
        let mut objects = Self {
            items,
            wrapper,
            names: Vec::new(),
            columns: HashMap::new(),
            content,
            has_id_column: false,
        };
        let mut rest = text;
        let mut rows = 0;
        let mut values = 0;
        while let Some((item, length)) = items.next(rest, at_end) {
            let members = objects.members(item).unwrap_or_default();
            rows += usize::from(item.starts_with('{'));
            values += members.len();
            members.iter().for_each(|(key, _)| objects.add_column(key));
            rest = &rest[length..];
        }
        if are_features && objects.names.is_empty() {
            objects.add_column(GEOMETRY);
        }
        let width = objects.names.len();
        if rows * width > MAX_SPARSE_CELLS.max(100 * values) {
            bail!(
                Limit,
                "the first {rows} objects have {width} different keys, and so are not the rows of one table"
            );
        }
        objects.has_id_column = are_features && wants_ids_apart;
        Ok(Some(objects))
    }

    fn add_column(&mut self, key: &str) {
        if !self.columns.contains_key(key) {
            self.columns.insert(key.into(), self.names.len());
            self.names.push(key.into());
        }
    }

    pub(super) fn width(&self) -> usize {
        self.names.len() + usize::from(self.has_id_column)
    }

    pub(super) fn fields(&self) -> Vec<Field> {
        let crs = self.wrapper.as_ref().and_then(|wrapper| wrapper.crs.as_deref());
        let field = |name: &String| match name.as_str() {
            GEOMETRY if self.content != Content::Row => Field::feature_shapes(name, crs),
            _ => Field::text(name),
        };
        let id = self.has_id_column.then(|| Field { role: Role::FeatureId, ..Field::text("id") });
        self.names.iter().map(field).chain(id).collect()
    }

    /// The keys and values that make a row.
    fn members<'a>(&self, item: &'a str) -> Result<Vec<Member<'a>>, String> {
        match self.content {
            Content::Row => members(item),
            Content::Feature => Ok(feature_members(item, false)?.0),
            Content::Geometry if is_geometry(item) => Ok(vec![(GEOMETRY.into(), item)]),
            Content::Geometry => Err("expected a GeoJSON geometry, as the first row is".into()),
        }
    }

    /// What a message calls an object, if lines may not tell one from another.
    pub(super) fn noun(&self) -> Option<&'static str> {
        let noun = if self.content == Content::Feature { "feature" } else { "object" };
        matches!(self.items, Items::Array | Items::Wrapped).then_some(noun)
    }

    /// Reads the first item of a text of whole items, and gives its length.
    pub(super) fn read_row<'a>(&self, text: &'a str, row: &mut Row<'a>) -> Option<(usize, Found)> {
        let (item, length) = self.items.next(text, true)?;
        row.extras.clear();
        let found = match item.trim_end() {
            "" if self.items.are_lines() => Found::EmptyLine,
            "" => Found::Punctuation,
            "null" => Found::NullRow,
            _ => match self.fill(item, row) {
                Ok(()) => Found::Row,
                Err(cause) => Found::Fault(error!(Malformed, "{cause}")),
            },
        };
        Some((length, found))
    }

    fn fill<'a>(&self, item: &'a str, row: &mut Row<'a>) -> Result<(), String> {
        let (members, id) = if self.content == Content::Feature {
            feature_members(item, self.has_id_column)?
        } else {
            (self.members(item)?, None)
        };
        row.cells.resize(self.width(), Cell::ABSENT);
        for (index, (key, value)) in members.into_iter().enumerate() {
            // Most objects have their keys in the same order, and comparing is quicker than hashing.
            let is_in_order = self.names.get(index).is_some_and(|name| *name == key);
            let column = if is_in_order { Some(index) } else { self.columns.get(&*key).copied() };
            match column.map(|column| &mut row.cells[column]) {
                Some(slot @ Cell::Other(Kind::Absent, _)) => *slot = cell_of(&key, value)?,
                Some(_) => return Err(format!("the key {} appears twice", excerpt(&key))),
                None => row.extras.push((key.into(), value)),
            }
        }
        if let Some(id) = id {
            row.cells[self.names.len()] = cell_of("id", id)?;
        }
        Ok(())
    }

    /// Checks what is left after the last row. `ends_in_bracket` is about the text before that.
    pub(super) fn check_end(&self, rest: &str, ends_in_bracket: bool) -> Result<()> {
        let after_array = rest.trim_start_matches(is_between_items).strip_prefix(']');
        match (&self.wrapper, after_array) {
            (Some(wrapper), Some(after_array)) => wrapper.check_end(after_array),
            (None, _) if self.items != Items::Array || ends_in_bracket => Ok(()),
            _ => bail!(Truncated, "the JSON array is not closed; the file may be cut short"),
        }
    }
}

#[inline]
fn cell_of<'a>(key: &str, value: &'a str) -> Result<Cell<'a>, String> {
    let (kind, text) = cell(value).map_err(|error| format!("in {}: {error}", excerpt(key)))?;
    Ok(Cell::Other(kind, text))
}
