//! What numbers new rows: identities, sequences, and what stands in for `rowversion`.

use std::collections::BTreeMap;

use sqltypes_core::declared::Counting;
use sqltypes_core::text::{double_quoted, single_quoted};
use sqltypes_core::{Identity, ObjectKind, OtherObject};
use sqltypes_script::expressions::{Expression, tree_of};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::table_name::{TableKey, TableName};

use super::columns::PostgresColumn;
use super::ending::Ending;
use super::frame::{Routine, code};
use super::left_out::Part;
use super::names::{create_schema, qualified};
use super::table::PostgresTable;

/// The input's sequences. Each is created when it is first needed.
pub(super) struct Sequences {
    all: BTreeMap<TableKey, Sequence>,
    input: String,
}

struct Sequence {
    own_name: TableName,
    counting: Option<Counting>,
    /// The sequence's name in PostgreSQL, once it has been needed. That is `None` if it cannot be
    /// created.
    created: Option<Option<String>>,
}

impl Sequences {
    pub(super) fn among(objects: &[OtherObject], input: &str) -> Self {
        let sequence = |object: &OtherObject| {
            let own_name = TableName::declared(object.name.split('.').map(String::from).collect());
            (own_name.key(), Sequence { own_name, counting: object.counting, created: None })
        };
        let all = objects
            .iter()
            .filter(|object| object.kind == ObjectKind::Sequence)
            .map(sequence)
            .collect();
        Self { all, input: input.into() }
    }

    /// PostgreSQL's name for one of them.
    pub(super) fn name_for(&mut self, name: &[String], ending: &mut Ending<'_>) -> Option<String> {
        let sequence = self.all.get_mut(&TableName::declared(name.into()).key())?;
        if sequence.created.is_none() {
            sequence.created = Some(ending.add_sequence(sequence, &self.input));
        }
        sequence.created.clone()?
    }

    /// An application may also draw from those that no default does.
    pub(super) fn add_the_rest(&mut self, ending: &mut Ending<'_>) {
        for sequence in self.all.values_mut().filter(|sequence| sequence.created.is_none()) {
            sequence.created = Some(ending.add_sequence(sequence, &self.input));
        }
    }
}

/// The words after CREATE SEQUENCE and its name, and whether its last number has been drawn.
fn rules_of(counting: Counting) -> Option<(String, bool)> {
    let Counting { start, next, step, least, most, cycles } = counting;
    let [least, most] = [least, most].map(|limit| limit.clamp(i64::MIN.into(), i64::MAX.into()));
    let next = next.unwrap_or(start);
    let is_within = |number: i128| (least..=most).contains(&number);
    let (first, last) = if step > 0 { (least, most) } else { (most, least) };
    let is_used_up = !is_within(next) && !cycles;
    let start = match is_within(next) {
        true => next,
        false if !is_within(start) => return None,
        false if cycles => first,
        false => last,
    };
    let cycle = if cycles { " CYCLE" } else { "" };
    let is_possible = least < most && i64::try_from(step).is_ok_and(|step| step != 0);
    is_possible.then(|| {
        (
            format!(
                "START WITH {start} INCREMENT BY {step} MINVALUE {least} MAXVALUE {most}{cycle}"
            ),
            is_used_up,
        )
    })
}

impl Ending<'_> {
    fn add_sequence(&mut self, sequence: &Sequence, input: &str) -> Option<String> {
        let own_name = &sequence.own_name;
        let Some((rules, is_used_up)) =
            sequence.counting.map_or(Some(("START WITH 1".into(), false)), rules_of)
        else {
            self.left_out.add(
                Part::Sequence,
                own_name.to_string(),
                "its numbers do not fit a bigint",
                "",
            );
            return None;
        };
        let schema = self.names.schema_of(own_name, false).map(|(_, schema)| schema);
        let wanted = self.names.cased(own_name.split().1);
        let name = qualified(schema.as_deref(), &self.names.relation(schema.as_deref(), &wanted));
        if self.settings.data_only {
            return Some(name);
        }
        let doubt = match sequence.counting {
            None => Some(
                "we cannot read its start and its step, so it counts by 1 from the rows that it has numbered",
            ),
            Some(Counting { next: None, .. }) => Some(
                "we cannot tell how far it has counted, so it goes on from the rows that it has numbered",
            ),
            Some(_) => None,
        };
        if let Some(doubt) = doubt {
            self.reporter.tell(
                &Notice::doubtful(doubt).within(format_args!("{input}, sequence {own_name}")),
            );
        }
        self.sql += &schema.as_deref().and_then(create_schema).unwrap_or_default();
        self.sql += &format!("CREATE SEQUENCE IF NOT EXISTS {name} {rules};\n");
        if is_used_up {
            self.attempt_quietly(&format!("SELECT nextval({})", single_quoted(&name)));
        }
        Some(name)
    }

    /// A query through `attempt` prints no rows.
    fn attempt_quietly(&mut self, query: &str) {
        self.sql += &super::frame::attempt(query, "a sequence is used up", &[]);
    }

    /// `sequence` is an expression for the sequence's name, and `numbers` one for each row's number.
    fn count_on(&mut self, table: &PostgresTable, sequence: &str, numbers: &str) {
        self.routines.insert(Routine::CountOn);
        let query = single_quoted(&format!("SELECT {numbers} FROM {}", table.name));
        self.sql += &format!("CALL pg_temp.count_on(to_regclass({sequence}), {query});\n");
    }

    /// If a column takes its numbers from a sequence, that goes on after those that the rows have.
    pub(super) fn count_on_from_default(
        &mut self,
        table: &PostgresTable,
        column: &PostgresColumn,
        sequences: &mut Sequences,
    ) {
        let tree =
            column.default.as_deref().and_then(tree_of).filter(|_| column.holds_exact_numbers());
        let Some(Expression::NextValue(name)) = tree else { return };
        let Some(sequence) = sequences.name_for(&name, self) else { return };
        self.count_on(table, &single_quoted(&sequence), &double_quoted(&column.name));
    }

    /// If a column of a table that exists owns a sequence, this moves it past the column's numbers.
    pub(super) fn count_on_from_own(&mut self, table: &PostgresTable, column: &PostgresColumn) {
        let name = double_quoted(&column.name);
        let numbers = match column.holds_exact_numbers() {
            true => name,
            false => format!("('x' || encode({name}, 'hex'))::bit(64)::bigint"),
        };
        let sequence = format!(
            "pg_get_serial_sequence({}, {})",
            single_quoted(&table.name),
            single_quoted(&column.name)
        );
        self.count_on(table, &sequence, &numbers);
    }

    fn own_sequence(&mut self, table: &PostgresTable, column: &PostgresColumn) -> String {
        let name = self
            .names
            .relation(table.schema.as_deref(), &format!("{}_{}_seq", table.own_name, column.name));
        qualified(table.schema.as_deref(), &name)
    }

    /// No INSERT has a value for a `rowversion`, so it needs a default.
    pub(super) fn add_row_version(&mut self, table: &PostgresTable, column: &PostgresColumn) {
        let sequence = self.own_sequence(table, column);
        let name = double_quoted(&column.name);
        self.sql += &format!("CREATE SEQUENCE {sequence} OWNED BY {}.{name};\n", table.name);
        self.sql += &format!(
            "ALTER TABLE {} ALTER {name} SET DEFAULT int8send(nextval({}));\n",
            table.name,
            single_quoted(&sequence)
        );
        self.count_on_from_own(table, column);
        let note = Notice::new(
            NoticeKind::LeftOut,
            "a rowversion gets a new number in an INSERT, and an UPDATE would need a trigger for that",
        );
        self.reporter.tell(&table.source.table.about_column(&column.source_name, note));
    }

    /// Makes the column count on from its last row, or from where the input has set the count. Only an
    /// integer can be an identity, so a numeric gets a sequence as its default.
    pub(super) fn add_identity(
        &mut self,
        table: &PostgresTable,
        column: &PostgresColumn,
        counting: Identity,
    ) {
        let Identity { seed, step, next, .. } = counting;
        let table_name = &table.name;
        let name = double_quoted(&column.name);
        let sequence = self.own_sequence(table, column);
        let sequence_text = single_quoted(&sequence);
        let start = next.unwrap_or(seed);
        let (bound, limit, last, from_start_on) = match step < 0 {
            true => ("MAXVALUE", start.max(seed), "min", "<="),
            false => ("MINVALUE", start.min(seed), "max", ">="),
        };
        let rules = format!("START WITH {start} INCREMENT BY {step} {bound} {limit}");
        let create = if column.type_name.starts_with("numeric") {
            format!(
                "CREATE SEQUENCE {sequence} {rules} OWNED BY {table_name}.{name}; \
                 ALTER TABLE {table_name} ALTER {name} SET DEFAULT nextval({sequence_text})"
            )
        } else {
            format!(
                "ALTER TABLE {table_name} ALTER {name} ADD GENERATED BY DEFAULT AS IDENTITY (SEQUENCE NAME {sequence} {rules})"
            )
        };
        // With no rows the last value is NULL, and `setval` then does nothing.
        let advance = format!(
            "SELECT setval({sequence_text}, {last}({name})::bigint) FROM {table_name} WHERE {name} {from_start_on} {start}"
        );
        let otherwise = format!("{table_name}.{name} does not number new rows");
        self.attempt(table, &format!("{create}; {advance}"), &otherwise, &[code::TAKES_NULL]);
    }
}
