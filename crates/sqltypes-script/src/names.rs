//! Comparing names as a server does that ignores letter case.

/// A schema and a name, in lower case.
pub(crate) type Key = (String, String);

/// Gives a key that is the same for `Sites`, `dbo.Sites` and `Shop.DBO.sites`.
pub(crate) fn key_of(name: &[impl AsRef<str>]) -> Key {
    let mut backwards = name.iter().rev().map(|part| part.as_ref().to_lowercase());
    let own = backwards.next().unwrap_or_default();
    (backwards.next().unwrap_or_else(|| "dbo".into()), own)
}

pub(crate) fn is_same(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other) || !one.is_ascii() && one.to_lowercase() == other.to_lowercase()
}
