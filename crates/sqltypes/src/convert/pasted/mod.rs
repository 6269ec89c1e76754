//! Values as a person pastes them, and what each can be.

mod rows;
mod tsql;

use std::borrow::Cow;

use sqltypes_core::text::{is_null_word, may_be_geography_srid, tidy};
use sqltypes_core::{ErrorKind, Result, bail};

use crate::SqlType::{self, Geography, Geometry, HierarchyId, Xml};
use crate::spatial::GeographyRef;
use crate::{Encoder, Spelling, ValueBytes};

/// Hex and base64 are not broken into lines shorter than this.
const SHORTEST_WRAPPED_LINE: usize = 16;

/// A value without what comes with a paste: quotes, spaces, the breaks in long hex, a column's header
/// above it, or a cast or a constructor around it.
///
/// ```
/// use sqltypes::{Pasted, SqlType};
///
/// let pasted = Pasted::new("Node\n----\n0x5B40\n");
/// assert_eq!((pasted.text(), pasted.likely_types()), ("0x5B40", vec![SqlType::HierarchyId]));
/// ```
#[derive(Clone, Debug)]
pub struct Pasted<'a> {
    text: Cow<'a, str>,
    cast_to: Option<SqlType>,
}

impl<'a> Pasted<'a> {
    /// Finds the value in a text that has only one. [`all`](Self::all) is for a text that may have more.
    pub fn new(text: &'a str) -> Self {
        let text = tidy(text);
        let text = under_header(text).map_or(text, tidy);
        if let Some((literal, cast_to)) = tsql::value_in(text) {
            return Self { text: literal, cast_to: Some(cast_to) };
        }
        let text = if is_wrapped(text) { text.split_whitespace().collect() } else { text.into() };
        Self { text, cast_to: None }
    }

    /// Finds every value in a text, which may be rows of a grid, of CSV or of sqlcmd's output. Cells that
    /// hold none of our types are passed over. There is always at least one.
    ///
    /// ```
    /// let grid = "Id\tNode\tPlace\n1\t0x58\tPOINT (1 2)\n2\t0x68\tNULL";
    /// let values = sqltypes::Pasted::all(grid);
    /// let texts: Vec<_> = values.iter().map(|value| value.text()).collect();
    /// assert_eq!(texts, ["0x58", "POINT (1 2)", "0x68"]);
    /// ```
    pub fn all(text: &'a str) -> Vec<Self> {
        Self::pieces(text).into_iter().map(Self::new).collect()
    }

    /// The piece of a text that each of its values comes from.
    #[doc(hidden)]
    pub fn pieces(text: &str) -> Vec<&str> {
        rows::values_in(text).unwrap_or_else(|| vec![text])
    }

    /// Finds the one value in a text, when its type is known. Several values are an error, and so is a cast
    /// to another type.
    pub(super) fn for_type(text: &'a str, sql_type: SqlType) -> Result<Self> {
        let pasted = match rows::values_in(text).as_deref() {
            None => Self::new(text),
            Some([only]) => Self::new(only),
            Some(several) => bail!(
                Malformed,
                "expected one value, found {} values; give them one at a time",
                several.len()
            ),
        };
        if let Some(cast_to) = pasted.cast_to.filter(|cast_to| *cast_to != sql_type) {
            bail!(Malformed, "the value is cast to {cast_to}, so it is not {sql_type}");
        }
        Ok(pasted)
    }

    /// The value's own text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The type that a cast around it names.
    pub fn cast_type(&self) -> Option<SqlType> {
        self.cast_to
    }

    /// Whether it is a word for NULL.
    pub fn is_null(&self) -> bool {
        is_null_word(&self.text)
    }

    /// The type of its cast, or else the types that read it, the likelier first. If none does, this is the
    /// one type that it is most like.
    pub fn likely_types(&self) -> Vec<SqlType> {
        if let Some(cast_to) = self.cast_to {
            return vec![cast_to];
        }
        let mut types = vec![Geography, Geometry, HierarchyId, Xml];
        types.retain(|sql_type| self.reads_as(*sql_type));
        if types.starts_with(&[Geography, Geometry]) && self.has_flags_of_geometry() {
            types.swap(0, 1);
        }
        if types.is_empty() { vec![self.most_like()] } else { types }
    }

    /// Whether these are bytes that no server would have written for a geography, since their V and H flags
    /// do not fit the shape on the globe. The two types have their axes the other way round, so a geometry's
    /// anticlockwise ring is a geography's clockwise one.
    fn has_flags_of_geometry(&self) -> bool {
        if self.needs_encoding(Geography) {
            return false;
        }
        let Ok(stored) = ValueBytes::from_text(Geography, &self.text, false) else { return false };
        let Ok(value) = GeographyRef::from_bytes(stored.bytes()) else { return false };
        let is_contradicted =
            |rechecked: crate::Geography| !rechecked.is_marked_valid() || rechecked.is_inside_out();
        value.is_marked_valid()
            && !value.is_larger_than_hemisphere()
            && value.recheck().is_ok_and(is_contradicted)
    }

    /// Whether it is a format such as WKT or a path, and so no spelling of the server's bytes.
    pub fn needs_encoding(&self, sql_type: SqlType) -> bool {
        let spelling = Spelling::of_value(sql_type, &self.text);
        if spelling == Spelling::Text {
            return true;
        }
        let is_wkb = || sql_type.is_spatial() && Encoder::new(sql_type).encode(&self.text).is_ok();
        !spelling.spells(sql_type, &self.text) && (self.marked_type().is_some() || is_wkb())
    }

    /// The type whose first mark the text has, however it goes on.
    fn marked_type(&self) -> Option<SqlType> {
        SqlType::of_text(&self.text).or(match self.text.as_bytes() {
            [b'/', ..] => Some(HierarchyId),
            [b'<', ..] if !self.text.starts_with("<Buffer") => Some(Xml),
            _ => None,
        })
    }

    fn reads_as(&self, sql_type: SqlType) -> bool {
        let allows_srid = |srid| sql_type != Geography || srid == -1 || may_be_geography_srid(srid);
        if self.needs_encoding(sql_type) {
            // Any text at all would pass as an XML fragment.
            let is_plausible = sql_type != Xml || self.text.starts_with('<');
            let mut encoder = Encoder::new(sql_type);
            return is_plausible
                && encoder.encode(&self.text).is_ok_and(|it| it.srid.is_none_or(allows_srid));
        }
        let Ok(value) = ValueBytes::from_text(sql_type, &self.text, false) else { return false };
        match value.inspect(drop) {
            Ok(()) => srid_of(value.bytes()).is_none_or(allows_srid),
            Err(fault) => fault.error.kind() == ErrorKind::TextXml,
        }
    }

    fn most_like(&self) -> SqlType {
        if let Some(marked) = self.marked_type() {
            return marked;
        }
        // Where the spelling itself is damaged, its start may not be.
        let texts = [Some(self.text()), self.text.get(..12)];
        let bytes_of = |text| {
            let mut values = [Geometry, Xml, HierarchyId].into_iter();
            values.find_map(|sql_type| ValueBytes::from_text(sql_type, text, false).ok())
        };
        let Some(value) = texts.into_iter().flatten().find_map(bytes_of) else { return Geometry };
        match value.bytes() {
            [0xDF, 0xFF, ..] => Xml,
            bytes if srid_of(bytes).is_some_and(may_be_geography_srid) => Geography,
            [_, _, 0, 0, _, ..] | [_, _, _, 0, 1 | 2, ..] => Geometry,
            _ => HierarchyId,
        }
    }
}

fn srid_of(bytes: &[u8]) -> Option<i32> {
    bytes.first_chunk().copied().map(i32::from_le_bytes)
}

/// Whether the text is hex or base64 that an editor or a dump tool has broken into lines.
fn is_wrapped(text: &str) -> bool {
    let Some((first, rest)) = text.split_once('\n') else { return false };
    let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || b"+/=_-".contains(&byte);
    let second = rest.lines().next().unwrap_or_default().trim();
    first.trim().len() >= SHORTEST_WRAPPED_LINE.max(second.len())
        && !second.starts_with("0x")
        && !second.starts_with("--")
        && text.lines().all(|line| line.trim().bytes().all(is_digit))
}

/// The value under a column's name, as a grid or a report has it.
fn under_header(text: &str) -> Option<&str> {
    let (first, rest) = text.split_once('\n')?;
    let name = tidy(first);
    let is_name = (name.starts_with(char::is_alphabetic) || name == "(No column name)")
        && name.chars().all(|it| it.is_alphanumeric() || " _()".contains(it));
    let starts_wkt = SqlType::of_text(text).is_some() && rest.trim_start().starts_with('(');
    let is_wkt =
        SqlType::of_text(name).is_some() && (name.ends_with(')') || name.ends_with("EMPTY"));
    let has_open_parenthesis = name.contains('(') && !name.ends_with(')');
    let is_hex = name.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b' ');
    let starts_hex = is_hex && !rest.starts_with("0x");
    let is_start_of_value =
        starts_wkt || is_wkt || has_open_parenthesis || starts_hex || is_wrapped(text);
    if !is_name || is_start_of_value || is_null_word(name) {
        return None;
    }
    match rest.split_once('\n') {
        // sqlcmd draws a rule under the name, and counts the rows after an empty line.
        Some((rule, below)) if rule.trim().bytes().all(|byte| byte == b'-') => {
            let rows = below.split_inclusive('\n').take_while(|line| !line.trim().is_empty());
            Some(&below[..rows.map(str::len).sum()])
        }
        _ => Some(rest),
    }
}
