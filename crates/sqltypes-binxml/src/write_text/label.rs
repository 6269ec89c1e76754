//! Making a declaration tell the truth about text that leaves as UTF-8.

use std::borrow::Cow;

use nom::Offset;

use crate::model::syntax::declared_encoding;

/// The text, with `UTF-8` in place of any other encoding that it declares. Use it on a string
/// that is about to be saved, since a string keeps the declaration that was stored.
pub fn label_as_utf8(text: &str) -> Cow<'_, str> {
    match declared_encoding(text).filter(|label| !label.eq_ignore_ascii_case("UTF-8")) {
        Some(label) => {
            let start = text.offset(label);
            [&text[..start], "UTF-8", &text[start + label.len()..]].concat().into()
        }
        None => text.into(),
    }
}
