//! Names in a script. No name can end its brackets, start a line or be replaced by sqlcmd.

use sqltypes::Result;
use sqltypes_core::bail;
use sqltypes_core::message::excerpt;
use sqltypes_core::text::single_quoted;

/// The server's limit, in UTF-16 units.
const MAX_LENGTH: usize = 128;

pub(super) fn bracketed(name: &str) -> Result<String> {
    let has_good_length = (1..=MAX_LENGTH).contains(&name.encode_utf16().count());
    if !has_good_length || name.contains("$(") || name.contains(char::is_control) {
        let found = excerpt(name);
        bail!(
            Unrepresentable,
            "a name in a script has 1 to {MAX_LENGTH} characters, and no line break or $(; found {found}"
        );
    }
    Ok(sqltypes_core::text::bracketed(name))
}

pub(super) fn joined(
    names: impl IntoIterator<Item = impl AsRef<str>>,
    separator: &str,
) -> Result<String> {
    let all: Vec<String> =
        names.into_iter().map(|name| bracketed(name.as_ref())).collect::<Result<_>>()?;
    Ok(all.join(separator))
}

/// For a text that is made of names which `bracketed` has taken.
pub(super) fn as_string(text: &str) -> String {
    format!("N{}", single_quoted(text))
}
