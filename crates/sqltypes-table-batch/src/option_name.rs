//! The options that only some inputs, columns or outputs have a use for.

/// Each source, step and sink names those that it uses, and any other that is set gets a warning.
#[derive(Clone, Copy, PartialEq)]
pub enum OptionName {
    AllowInconsistent,
    BackupSet,
    Base64,
    CreateTable,
    DateOrder,
    Delimiter,
    EmptyIsRoot,
    Encoding,
    GuardFormulas,
    Header,
    InferTypes,
    Into,
    Names,
    Null,
    /// Any of the options of a script for PostgreSQL.
    OfPostgres,
    OnInvalid,
    Quotes,
    RowTerminator,
    Shapes,
    SkipLines,
    TimesAsText,
    With,
}
