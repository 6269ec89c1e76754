//! Single values from lines and from files.

use std::io::Read;

use memchr::{memchr, memchr2};
use sqltypes::SqlType;
use sqltypes::cell::{Codec, is_null_word, is_of_type, tidy};

use crate::failure::{Failure, Result};
use crate::text_input::{MAX_ROW_MIB, MIB, TextInput};

/// The lines of some text, which end in LF, CRLF or CR.
pub(crate) struct Lines<'a> {
    input: TextInput<'a>,
    buffer: String,
    start: usize,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(source: impl Read + 'a) -> Self {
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
            if searched > MAX_ROW_MIB * MIB {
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
    codec: Codec,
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
    let mut bytes = Vec::new();
    let spelled = codec.decode(&text.split_ascii_whitespace().collect::<String>(), &mut bytes);
    if spelled.is_ok() && is_of_type(sql_type, &bytes) || !is_of_type(sql_type, &content) {
        spelled.map_err(|error| sqltypes::cell::explain_cut(error, text.len(), 0))?;
        return Ok(Some(bytes));
    }
    Ok(Some(content))
}
