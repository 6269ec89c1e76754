//! How the server compares text.

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Collation {
    pub(super) ignores_case: bool,
    pub(super) ignores_accents: bool,
    /// Whether it sorts by the characters' numbers.
    pub(super) is_binary: bool,
    /// Whether an expression names it with COLLATE, which overrules a column's own.
    pub(super) is_explicit: bool,
}

impl Collation {
    /// What a server has unless it is told otherwise.
    pub(super) const USUAL: Self =
        Self { ignores_case: true, ignores_accents: false, is_binary: false, is_explicit: false };

    /// The collation with a name such as `Latin1_General_CI_AS`.
    pub(super) fn named(name: &str) -> Self {
        let has = |word: &str| name.split('_').any(|part| part.eq_ignore_ascii_case(word));
        if name.eq_ignore_ascii_case("database_default") {
            return Self::USUAL;
        }
        Self {
            ignores_case: has("CI"),
            ignores_accents: has("AI"),
            is_binary: has("BIN") || has("BIN2"),
            is_explicit: false,
        }
    }

    /// A column's own collation, or else that of its database.
    pub(super) fn of(own: Option<&str>, of_database: Option<&str>) -> Self {
        let own = own.filter(|name| !name.eq_ignore_ascii_case("database_default"));
        own.or(of_database).map_or(Self::USUAL, Self::named)
    }
}
