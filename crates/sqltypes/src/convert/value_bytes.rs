//! The server's bytes of one value, from any spelling, and what each of their fields says.

use sqltypes_core::text::tidy;
use sqltypes_core::{Error, ErrorKind, Field, Result, bail, error};

use super::cell::cuts::explain_cut;
use crate::spatial::{Geodetic, Planar};
use crate::{Encoder, Output, Pasted, Spelling, SqlType, binxml, hierarchyid, spatial};

/// The bytes of one value, which may be damaged.
///
/// ```
/// use sqltypes::{ErrorKind, SqlType, ValueBytes};
///
/// let cut = ValueBytes::from_text(SqlType::Geography, "0xE6100000010CAE8", false)?;
/// let mut meanings = Vec::new();
/// let fault = cut.inspect(|field| meanings.push(field.meaning)).unwrap_err();
/// assert_eq!((meanings.len(), fault.start, fault.error.kind()), (3, 6, ErrorKind::Truncated));
/// # Ok::<(), sqltypes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ValueBytes {
    sql_type: SqlType,
    bytes: Vec<u8>,
    /// Set if the text that spelled them shows that it was cut.
    cut: Option<Error>,
}

/// What is wrong with a value's bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The offset of the first byte that no field explains.
    pub start: usize,
    /// The cause.
    pub error: Error,
}

impl ValueBytes {
    /// Takes bytes as they are.
    pub fn new(sql_type: SqlType, bytes: Vec<u8>) -> Self {
        Self { sql_type, bytes, cut: None }
    }

    /// The bytes that a [pasted](Pasted) text spells or, like WKT, stands for. Of a text that was cut
    /// short, it takes the whole bytes before the cut.
    ///
    /// # Errors
    ///
    /// `Null` for NULL, `Syntax` for text that spells no bytes, and those of [`Encoder::encode`].
    pub fn from_text(sql_type: SqlType, text: &str, is_base64: bool) -> Result<Self> {
        let pasted = Pasted::for_type(text, sql_type)?;
        if pasted.is_null() {
            bail!(Null, "NULL has no bytes");
        }
        let text = pasted.text();
        let spelling =
            if is_base64 { Spelling::Base64 } else { Spelling::of_value(sql_type, text) };
        if spelling == Spelling::Text {
            return match Encoder::new(sql_type).encode(text)?.output {
                Output::Binary(bytes) => Ok(Self::new(sql_type, bytes.into())),
                _ => bail!(Null, "NULL has no bytes"),
            };
        }
        let mut bytes = Vec::new();
        let Err(error) = spelling.decode(text, &mut bytes) else {
            return Ok(Self::new(sql_type, bytes));
        };
        let Some(bytes) = spelling.before_cut(text) else {
            return Err(explain_cut(error, text.len(), 0));
        };
        let cut = match error.kind() {
            ErrorKind::Truncated => error,
            _ => error!(Truncated, "the value is cut short"),
        };
        let cut = explain_cut(cut.at(bytes.len()), text.len(), bytes.len());
        Ok(Self { sql_type, bytes, cut: Some(cut) })
    }

    /// The value in a file, which has its bytes raw or as text.
    ///
    /// # Errors
    ///
    /// Those of [`from_text`](Self::from_text), if the file is text.
    pub fn from_file(sql_type: SqlType, content: Vec<u8>, is_base64: bool) -> Result<Self> {
        let Some(spelled) = Self::from_text_file(sql_type, &content, is_base64) else {
            return Ok(Self::new(sql_type, content));
        };
        // A short hierarchyid's own bytes may happen to be letters.
        let is_settled = match &spelled {
            Ok(value) => value.cut.is_none() && sql_type.takes(&value.bytes),
            Err(error) => error.kind() == ErrorKind::Null,
        };
        if is_settled || !sql_type.takes(&content) {
            spelled
        } else {
            Ok(Self::new(sql_type, content))
        }
    }

    /// `None` if the file is not text that could spell bytes.
    fn from_text_file(sql_type: SqlType, content: &[u8], is_base64: bool) -> Option<Result<Self>> {
        let text = binxml::decode_text(content).ok()?;
        let text = tidy(&text);
        let is_plain = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        if text.is_empty() || !text.bytes().all(is_plain) {
            return None;
        }
        let spelling =
            if is_base64 { Spelling::Base64 } else { Spelling::of_value(sql_type, text) };
        if spelling == Spelling::Text && sql_type == SqlType::Xml {
            return None;
        }
        // Dump tools put spaces between groups of hex digits, which no spelling of ours has.
        let joined: String = text.split_ascii_whitespace().collect();
        let is_grouped = is_base64 || Spelling::BareHex.spells(sql_type, &joined);
        Some(Self::from_text(sql_type, if is_grouped { &joined } else { text }, is_base64))
    }

    /// The bytes, whether or not they are whole.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bytes, for decoding.
    ///
    /// # Errors
    ///
    /// `Truncated` if the text that spelled them was cut.
    pub fn into_whole(self) -> Result<Vec<u8>> {
        self.cut.map_or(Ok(self.bytes), Err)
    }

    /// Reports each field, up to the first fault.
    ///
    /// # Errors
    ///
    /// That fault, whose error is the one that decoding would give.
    pub fn inspect(&self, mut report: impl FnMut(Field)) -> Result<(), Fault> {
        let mut listed = 0;
        let report = |field: Field| {
            listed = field.bytes.end;
            report(field);
        };
        let verdict = match self.sql_type {
            SqlType::Geometry => spatial::inspect::<Planar>(&self.bytes, report),
            SqlType::Geography => spatial::inspect::<Geodetic>(&self.bytes, report),
            SqlType::HierarchyId => hierarchyid::inspect(&self.bytes, report),
            SqlType::Xml => binxml::inspect(&self.bytes, report),
        };
        let error = match (verdict, &self.cut) {
            (Ok(()), None) => return Ok(()),
            (Err(error), None) => explain_cut(error, 0, self.bytes.len()),
            (Err(error), Some(_)) if error.kind() != ErrorKind::Truncated => error,
            (_, Some(cut)) => return Err(Fault { start: listed, error: cut.clone() }),
        };
        // A shape that is cut short goes wrong after its last whole field.
        let is_cut_shape = error.kind() == ErrorKind::Truncated && self.sql_type.is_spatial();
        let start =
            error.offset().filter(|_| !is_cut_shape).map_or(listed, |offset| offset as usize);
        Err(Fault { start: start.min(self.bytes.len()), error })
    }
}
