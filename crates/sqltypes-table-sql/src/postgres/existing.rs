//! Filling tables that exist. They come in an order that their foreign keys allow, unless those go round.

use std::collections::HashSet;

use sqltypes_core::KeyKind;
use sqltypes_core::text::single_quoted;
use sqltypes_table_batch::table_name::TableKey;

use super::table::PostgresTable;

/// The procedure lets a table's foreign keys wait for the rows that they point at.
const PREPARATION: &str = "CREATE TEMPORARY TABLE waiting_keys ON COMMIT DROP AS
    SELECT conrelid, connamespace, conname, condeferrable FROM pg_constraint WITH NO DATA;
CREATE PROCEDURE pg_temp.let_keys_wait(owner regclass) LANGUAGE plpgsql AS $$
DECLARE
    key record;
BEGIN
    FOR key IN SELECT * FROM pg_constraint WHERE conrelid = owner AND contype = 'f' AND NOT condeferred LOOP
        INSERT INTO pg_temp.waiting_keys VALUES (key.conrelid, key.connamespace, key.conname, key.condeferrable);
        EXECUTE format('ALTER TABLE %s ALTER CONSTRAINT %I DEFERRABLE INITIALLY DEFERRED', owner, key.conname);
    END LOOP;
END $$;
";

/// This checks the keys that have waited, and makes them what they were.
const RESTORATION: &str = "DO $$
DECLARE
    key record;
BEGIN
    FOR key IN SELECT * FROM pg_temp.waiting_keys LOOP
        EXECUTE format('SET CONSTRAINTS %s.%I IMMEDIATE', key.connamespace::regnamespace, key.conname);
    END LOOP;
    FOR key IN SELECT * FROM pg_temp.waiting_keys LOOP
        EXECUTE format('ALTER TABLE %s ALTER CONSTRAINT %I %s DEFERRABLE INITIALLY IMMEDIATE',
            key.conrelid::regclass, key.conname, CASE WHEN key.condeferrable THEN '' ELSE 'NOT' END);
    END LOOP;
END $$;
DROP PROCEDURE pg_temp.let_keys_wait;
";

#[derive(Default)]
pub(super) struct Existing {
    /// The tables whose rows are still to come.
    pub(super) coming: HashSet<TableKey>,
    has_waiting_keys: bool,
}

impl Existing {
    /// What must come before a table's rows. Rows that point at their own table need nothing, since
    /// PostgreSQL checks them at the end of COPY.
    pub(super) fn before_rows(&mut self, table: &PostgresTable) -> String {
        self.coming.remove(&table.source.table.name.key());
        let points_ahead = table.source.table.definition.keys.iter().any(|key| match &key.kind {
            KeyKind::Foreign(reference) => self.coming.contains(&TableKey::of_reference(reference)),
            _ => false,
        });
        if !points_ahead {
            return String::new();
        }
        let preparation =
            if std::mem::replace(&mut self.has_waiting_keys, true) { "" } else { PREPARATION };
        format!("{preparation}CALL pg_temp.let_keys_wait({});\n", single_quoted(&table.name))
    }

    pub(super) fn after_all_rows(&self) -> &'static str {
        if self.has_waiting_keys { RESTORATION } else { "" }
    }
}
