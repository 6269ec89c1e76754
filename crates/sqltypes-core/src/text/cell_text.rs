//! What the tools that export a table do to the text of its cells.

/// Drops the spaces and quotes that come with a pasted value.
#[inline]
pub fn tidy(text: &str) -> &str {
    if let [b'0'..=b'z', .., b'0'..=b'z'] = text.as_bytes() {
        return text;
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    let unquoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    unquoted('"').or_else(|| unquoted('\'')).map_or(text, str::trim)
}

/// Whether it is `NULL` in any letter case, or the `\N` of PostgreSQL's COPY.
#[inline]
pub fn is_null_word(text: &str) -> bool {
    text.eq_ignore_ascii_case("NULL") || text == "\\N"
}

/// Whether this is the length at which Excel cuts off a long cell.
pub fn is_cut_by_excel(characters: usize) -> bool {
    (32_757..=32_767).contains(&characters)
}
