//! Single values from lines and from files.

use std::io::Read;

use memchr::{memchr, memchr2};
use sqltypes::SqlType;
use sqltypes::cell::{Spelling, is_null_word, is_of_type, tidy, value_in_text};
use sqltypes_table::internal::TextInput;

use crate::failure::{Failure, Result};

/// The longest line: the hex of a 64 MiB value.
const MAX_ROW_MIB: usize = 128;

/// The lines of some text, which end in LF, CRLF or CR.
pub(crate) struct Lines<'a> {
    input: TextInput<'a>,
    buffer: String,
    start: usize,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(source: impl Read + Send + 'a) -> Self {
        Self {
            input: TextInput::new(source, None),
            buffer: String::new(),
            start: 0,
            after_return: false,
        }
    }

    /// Whether the next line may have to be waited for.
    pub(crate) fn may_wait(&self) -> bool {
        let unread = &self.buffer.as_bytes()[self.start..];
        memchr(b'\n', unread.get(usize::from(self.after_return)..).unwrap_or_default()).is_none()
    }

    pub(crate) fn next(&mut self) -> Result<Option<&str>> {
        let mut searched = 0;
        let length = loop {
            if self.start < self.buffer.len() && std::mem::take(&mut self.after_return) {
                self.start += usize::from(self.buffer.as_bytes()[self.start] == b'\n');
            }
            let unread = &self.buffer.as_bytes()[self.start..];
            if let Some(index) = memchr2(b'\n', b'\r', &unread[searched..]) {
                self.after_return = unread[searched + index] == b'\r';
                break searched + index;
            }
            searched = unread.len();
            if searched > MAX_ROW_MIB << 20 {
                return Err(Failure::data(format!(
                    "the line passes the limit of {MAX_ROW_MIB} MiB; use --file"
                )));
            }
            self.buffer.drain(..std::mem::take(&mut self.start));
            match self.input.read_into(&mut self.buffer)? {
                true => {}
                false if searched == 0 => return Ok(None),
                false => break searched,
            }
        };
        let line = &self.buffer[self.start..][..length];
        self.start = (self.start + length + 1).min(self.buffer.len());
        Ok(Some(line))
    }
}

/// The value in a file, which has its bytes raw or as text. `None` is NULL.
pub(crate) fn value_in_file(
    content: Vec<u8>,
    sql_type: SqlType,
    base64: bool,
) -> Result<Option<Vec<u8>>> {
    let Ok(text) = sqltypes::binxml::decode_text(&content) else { return Ok(Some(content)) };
    let text = tidy(&text);
    if is_null_word(text) {
        return Ok(None);
    }
    if text.is_empty()
        || !text.bytes().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
    {
        return Ok(Some(content));
    }
    // Editors and dump tools break long hex into lines.
    let joined: String = text.split_ascii_whitespace().collect();
    let is_spaced = |text: &str| {
        !base64
            && Spelling::of_value(sql_type, text) != Spelling::of_value(sql_type, &joined)
            && !Spelling::BareHex.spells(sql_type, &joined)
    };
    let is_text = !base64 && Spelling::of_value(sql_type, text) == Spelling::Text;
    if is_text && sql_type == SqlType::Xml {
        return Ok(Some(content));
    }
    let spelled =
        value_in_text(if is_text || is_spaced(text) { text } else { &joined }, sql_type, base64);
    if spelled.as_ref().is_ok_and(|bytes| is_of_type(sql_type, bytes))
        || !is_of_type(sql_type, &content)
    {
        return Ok(Some(spelled?));
    }
    Ok(Some(content))
}
