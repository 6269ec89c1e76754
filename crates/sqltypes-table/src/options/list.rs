//! The one list of a table's options. The command and Python take theirs from it by name.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use sqltypes::Takes::{Choice, Number, Path, Paths, Switch, Text, Texts, YesOrNo};
use sqltypes::{Format, Result, Setting};
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::text::CodePage;
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_plan::request::{Column, Point};
use sqltypes_table_plan::settings::{OnError, OnInvalid};

use super::Options;
use super::stored::{Given, Mebibytes, Renaming, Separator, Stored};

/// Makes all that an option needs from one entry: its field, its help, its method and its parsing.
///
/// `for some` marks an option that only some inputs, columns or outputs have a use for. An entry with
/// no `fn` has a method of another shape, which is written by hand.
macro_rules! options {
    ($(
        $(#[doc = $group_doc:literal])+
        $group:ident {$(
            $name:ident: $stored:ty $(, for some $typed_name:ident)? {
                $takes:expr, $help:literal $(, $(#[doc = $doc:literal])+ fn($given:ty))?
            }
        )+}
    )+) => {
        /// The value of each option in the list.
        #[derive(Clone, Default)]
        pub(crate) struct Listed {
            $($(pub(crate) $name: $stored,)+)+
        }

        impl Listed {
            /// Sets an option from text. It gives `None` if the list has no such option.
            pub(super) fn set(&mut self, given: Given<'_>) -> Option<Result<()>> {
                match given.name {
                    $($(stringify!($name) => Some(self.$name.parse(given)),)+)+
                    _ => None,
                }
            }

            /// The options that are set, of those that only some tables have a use for.
            pub(super) fn given_for_some(&self) -> Vec<(&'static str, OptionName)> {
                let mut given = Vec::new();
                $($($(
                    if self.$name.is_set() {
                        given.push((stringify!($name), OptionName::$typed_name));
                    }
                )?)+)+
                given
            }
        }

        impl Options {$(
            $(#[doc = $group_doc])+
            pub const $group: &[Setting] = &[$(Setting::new(stringify!($name), $takes, $help)),+];
            $($(
                $(#[doc = $doc])+
                #[must_use]
                pub fn $name(mut self, $name: $given) -> Self {
                    self.listed.$name.put($name.into());
                    self
                }
            )?)+
        )+}
    };
}

options! {
    /// The options that say how an input is read. [`tables`](crate::tables) takes these alone.
    READING {
        table: Option<String> {
            Text("NAME"), "The table or sheet to read; give it again for more",
            /// The table or sheet to read, in any letter case and with or without its schema. For an input
            /// of one table, any other name does what [`into_table`](Self::into_table) does.
            fn(impl Into<String>)
        }
        format_file: Option<PathBuf> {
            Path, "The format file of a native bcp file",
            /// The format file of an input in bcp's native form.
            fn(impl Into<PathBuf>)
        }
        with: Vec<PathBuf>, for some With {
            Paths, "Another file of the backup or the database: a stripe, a differential or its base, or an .ndf",
            /// Adds another file of a backup or a database: a stripe, a differential or its base, or an `.ndf`.
            fn(impl Into<PathBuf>)
        }
        backup_set: Option<NonZeroU32>, for some BackupSet {
            Number("N"), "Which of a file's backups to read, from 1 [default: the last full one]",
            /// Which of a file's backups to read, from 1. The default is the last full one.
            fn(NonZeroU32)
        }
        allow_inconsistent: bool, for some AllowInconsistent {
            Switch, "Read a data file that was copied while in use, whose rows may be wrong",
            /// Whether a data file that was copied while in use is read, although its rows may be wrong.
            fn(bool)
        }
        encoding: Option<CodePage>, for some Encoding {
            Text("NAME"), "The text's encoding, such as utf-16le, windows-1251 or the code page 850"
        }
        delimiter: Separator, for some Delimiter {
            Text("TEXT"), "What ends a field: one or more characters",
            /// The text that ends a field.
            fn(&str)
        }
        row_terminator: Separator, for some RowTerminator {
            Text("TEXT"), "What ends a row. A last line feed also matches CR LF",
            /// The text that ends a row. If its last character is a line feed, that also matches CR LF.
            fn(&str)
        }
        header: Option<bool>, for some Header {
            YesOrNo, "The table's first row names the columns",
            /// Whether the table's first row names the columns.
            fn(bool)
        }
        names: Vec<String>, for some Names {
            Texts("A,B"), "Name the columns of a file that has no header"
        }
        skip_lines: Option<usize>, for some SkipLines {
            Number("N"), "How many lines come before the table",
            /// How many lines come before the table.
            fn(usize)
        }
        quotes: Option<bool>, for some Quotes {
            YesOrNo, "Fields may be in double quotes",
            /// Whether fields may be in double quotes.
            fn(bool)
        }
        null: Vec<String>, for some Null {
            Texts("TEXT"), "A text that means NULL in a field with no quotes; it may be empty",
            /// Adds a text that means NULL where a field has it without quotes. With empty text, a row of
            /// nothing but separators is a row of NULLs, and is not passed over.
            fn(impl Into<String>)
        }
        date_order: Option<DateOrder>, for some DateOrder {
            Choice(&["mdy", "dmy", "ymd", "ydm", "myd", "dym"]), "The order of a date such as 03/04/24, in a script that sets none or for one that is written"
        }
        base64: Option<bool>, for some Base64 {
            YesOrNo, "The values are base64",
            /// Whether bytes are spelled in base64, or else in hex.
            fn(bool)
        }
        empty_is_root: bool, for some EmptyIsRoot {
            Switch, "An empty hierarchyid field is the root, not NULL",
            /// Whether an empty hierarchyid field is the root, and not NULL.
            fn(bool)
        }
        sample_size: Option<Mebibytes> {
            Number("MIB"), "How much of the text the guesses look at [default: 1]",
            /// How many MiB the guesses look at. The default is 1.
            fn(u16)
        }
        max_row_size: Option<Mebibytes> {
            Number("MIB"), "The limit on one row [default: 128]",
            /// How many MiB one row may have, up to 2,000. The default is 128.
            fn(u16)
        }
        max_expansion: Option<u32> {
            Number("RATIO"), "Compressed input may become this many times its size, plus 64 MiB [default: 200]",
            /// Compressed input may become this many times its size, plus 64 MiB. The default is 200.
            fn(u32)
        }
    }
    /// The options that say what becomes of a table. Those of [`sqltypes::Settings`] do so too.
    CONVERTING {
        column: Vec<Column> {
            Texts("NAME_OR_NUMBER=TYPE[:FORMAT]"), "A column to convert, by name, number from 1 or path (after.Place). The TYPE `keep` leaves one as it is",
            /// Asks for a column. A second request for it adds a column named like `Node_level`.
            fn(Column)
        }
        select: Vec<String> {
            Texts("A,B"), "Keep only these columns, in this order",
            /// Adds a column to those that are kept, by its name or its number from 1. They are written in
            /// this order. Without this, all are kept.
            fn(impl Into<String>)
        }
        limit: Option<u64> {
            Number("N"), "Stop reading a table after this many rows",
            /// How many rows of each table are read. The rest of it is not looked at.
            fn(u64)
        }
        shapes: Option<Format>, for some Shapes {
            Text("FORMAT"), "The format of each spatial column for which none is asked",
            /// The format of each spatial column for which none is asked.
            fn(Format)
        }
        point: Vec<Point> {
            Texts("NAME=X_COLUMN,Y_COLUMN"), "Make a column of points from two columns; it is geography unless asked for as geometry"
        }
        encode: bool {
            Switch, "Go the other way: from text or WKB to hex for bcp and BULK INSERT",
            /// Whether to go from text or WKB to the server's bytes.
            fn(bool)
        }
        on_error: Option<OnError> {
            Choice(&["stop", "null", "skip"]), "What a bad value does [default: stop, or skip if rejects are kept]",
            /// What a bad value does. The default is to stop, or to skip if there is a file of rejects.
            fn(OnError)
        }
        on_invalid: Option<OnInvalid>, for some OnInvalid {
            Choice(&["warn", "error", "make-valid"]), "What a shape that is not valid does; in a T-SQL script, make-valid has the server mend it",
            /// What a shape that is not valid does. Without this, only one that is encoded gets a warning.
            fn(OnInvalid)
        }
        into: Option<String>, for some Into {
            Text("NAME"), "The table that a script or a database gets [default: the input's own name for it]"
        }
        create_table: bool, for some CreateTable {
            Switch, "Begin a T-SQL script with its CREATE TABLE",
            /// Whether a T-SQL script creates its table.
            fn(bool)
        }
        lower_case: bool, for some OfPostgres {
            Switch, "For PostgreSQL, put all names in lower case, so that they need no quotes",
            /// Whether a script for PostgreSQL has all names in lower case.
            fn(bool)
        }
        rename_schema: Vec<Renaming>, for some OfPostgres {
            Texts("OLD=NEW"), "For PostgreSQL, give a schema another name, as in dbo=public"
        }
        citext: bool, for some OfPostgres {
            Switch, "For PostgreSQL, use citext for the columns that ignore case",
            /// Whether a script for PostgreSQL uses `citext` for the columns that ignore case.
            fn(bool)
        }
        data_only: bool, for some OfPostgres {
            Switch, "For PostgreSQL, only fill tables that exist",
            /// Whether a script for PostgreSQL only fills tables that exist, in an order that their foreign
            /// keys allow.
            fn(bool)
        }
        keys_only: bool, for some OfPostgres {
            Switch, "For PostgreSQL, leave out defaults, checks, indexes and computed columns",
            /// Whether a script for PostgreSQL has no more of a table's definition than its keys and identity.
            fn(bool)
        }
        rejects: Option<PathBuf> {
            Path, "Keep the rows that have errors in this file, as they were",
            /// A file for the rows that have errors, as they were.
            fn(impl Into<PathBuf>)
        }
        guard_formulas: bool, for some GuardFormulas {
            Switch, "In CSV and TSV, put ' before text that a spreadsheet would run as a formula",
            /// Whether CSV and TSV have `'` before text that a spreadsheet would run as a formula.
            fn(bool)
        }
        infer_types: bool, for some InferTypes {
            Switch, "Make numbers, booleans and ISO dates of text columns that hold nothing else",
            /// Whether columns of text that hold only numbers, booleans or ISO dates become such. The
            /// input is then read twice.
            fn(bool)
        }
        times_as_text: bool, for some TimesAsText {
            Switch, "Keep times as text where columns have types, with every digit and offset",
            /// Whether times stay text in Parquet and Arrow, which keeps every digit and each offset.
            fn(bool)
        }
        threads: Option<NonZeroUsize> {
            Number("N"), "How many threads convert [default: one for each core]",
            /// How many threads convert. The default is one for each core.
            fn(NonZeroUsize)
        }
    }
}
