//! What stands around the tables in the script, so that a load is whole or fails.

use sqltypes_core::text::single_quoted;

/// The first line keeps psql from running rows as commands after an error.
///
/// Two things guard against a script that is cut off. psql fails if it meets no `\endif`, and the two
/// equal rows keep the transaction from committing until `END` deletes them, even under `psql -1`.
///
/// `attempt` runs a step that the rows may not allow, so that one bad key or XML value does not undo the
/// whole load. It catches bad data (class 22), broken constraints (23), a value that is too large for
/// an index (54000), and the codes that the step names. Any other error ends the load.
pub(super) const START: &str = r#"\set ON_ERROR_STOP on
\set QUIET on
\if true
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
BEGIN;
CREATE TEMPORARY TABLE unfinished_load (
    mark integer CONSTRAINT "the script is cut off before its end" UNIQUE INITIALLY DEFERRED
) ON COMMIT DROP;
INSERT INTO pg_temp.unfinished_load VALUES (1), (1);
SET LOCAL timezone = 'UTC';
SET LOCAL xmloption = content;
CREATE PROCEDURE pg_temp.attempt(step text, otherwise text, codes text DEFAULT '') LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE step;
EXCEPTION WHEN OTHERS THEN
    IF left(SQLSTATE, 2) NOT IN ('22', '23') AND SQLSTATE <> '54000' AND strpos(codes, SQLSTATE) = 0 THEN
        RAISE;
    END IF;
    RAISE WARNING '%: %', otherwise, SQLERRM;
END $$;
"#;

pub(super) const END: &str = "
DROP PROCEDURE pg_temp.attempt;
DELETE FROM pg_temp.unfinished_load;
\\endif
COMMIT;
";

/// This ends a script whose conversion has stopped.
pub(super) const FAILURE: &str = "
DO $$ BEGIN RAISE EXCEPTION 'the conversion stopped with an error, so nothing is loaded'; END $$;
";

/// The codes of errors that mean, for some step, that it does not hold.
pub(super) mod code {
    /// A computed column that the step needs has been left out.
    pub(crate) const NO_COLUMN: &str = "42703";
    /// A foreign key's columns do not fit those that it points at, or those are no key.
    pub(crate) const NO_KEY_TO_POINT_AT: &str = "42804 42830";
    /// The constraint has been left out.
    pub(crate) const NO_CONSTRAINT: &str = "42704";
    /// The column takes NULL, so it cannot be an identity.
    pub(crate) const TAKES_NULL: &str = "55000";
    /// PostGIS has no code of its own for an SRID that it does not know.
    pub(crate) const POSTGIS: &str = "XX000";
}

/// A statement that runs `step`. If the rows do not allow that, it warns with `otherwise` and goes on.
pub(super) fn attempt(step: &str, otherwise: &str, codes: &[&str]) -> String {
    attempt_text(&single_quoted(step), otherwise, codes)
}

/// Makes the statement of `attempt` for a step whose text is an expression of SQL.
pub(super) fn attempt_text(step: &str, otherwise: &str, codes: &[&str]) -> String {
    let codes = if codes.is_empty() { String::new() } else { format!(", '{}'", codes.join(" ")) };
    format!("CALL pg_temp.attempt({step},\n    {}{codes});\n", single_quoted(otherwise))
}

/// A routine that only some scripts need. Its definition comes before its first use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Routine {
    /// Gives the words that let a unique key hold one NULL, as on the server.
    OneNull,
    /// Moves a sequence past the numbers that a query gives.
    CountOn,
}

impl Routine {
    pub(super) fn definition(self) -> &'static str {
        match self {
            Self::OneNull => ONE_NULL,
            Self::CountOn => COUNT_ON,
        }
    }

    pub(super) fn removal(self) -> &'static str {
        match self {
            Self::OneNull => "DROP FUNCTION pg_temp.one_null;\n",
            Self::CountOn => "DROP PROCEDURE pg_temp.count_on;\n",
        }
    }
}

const ONE_NULL: &str =
    "CREATE FUNCTION pg_temp.one_null(key text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('server_version_num')::integer >= 150000 THEN
        RETURN ' NULLS NOT DISTINCT';
    END IF;
    RAISE WARNING '% takes any number of NULLs, since this PostgreSQL is older than 15', key;
    RETURN '';
END $$;
";

const COUNT_ON: &str = "CREATE PROCEDURE pg_temp.count_on(counter regclass, query text) LANGUAGE plpgsql AS $$
DECLARE
    rules pg_sequence;
BEGIN
    SELECT * INTO rules FROM pg_sequence WHERE seqrelid = counter AND NOT seqcycle;
    IF FOUND THEN
        EXECUTE format('SELECT setval($1, %s(used)::bigint) FROM (%s) AS numbers (used), %s AS counter WHERE used BETWEEN %s',
            CASE WHEN rules.seqincrement > 0 THEN 'max' ELSE 'min' END, query, counter,
            CASE WHEN rules.seqincrement > 0 THEN 'last_value AND $3' ELSE '$2 AND last_value' END)
        USING counter, rules.seqmin, rules.seqmax;
    END IF;
END $$;
";
