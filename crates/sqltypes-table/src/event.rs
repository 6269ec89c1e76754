//! What a conversion tells its caller.

/// Something to show while a table is converted. [`Notice`](crate::Notice) has the same notes and
/// warnings as data.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A guess that was made, or something else worth knowing.
    Note(&'a str),
    /// A doubtful or bad value, with its place. Of those in rows, a table's first ten are told.
    Warning(&'a str),
    /// How far it has come.
    #[non_exhaustive]
    Progress {
        /// How many rows have been converted.
        rows: u64,
        /// The share of the table that has been read, if its size is known.
        share: Option<f64>,
    },
}
