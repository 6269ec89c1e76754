//! What the grammar makes of a statement.

use sqltypes_core::ObjectKind;
use sqltypes_core::temporal::DateOrder;

use crate::grammar::alterations::Alteration;
use crate::grammar::definitions::{Constraint, Elements};
use crate::grammar::query::{Assignment, Change, Query};
use crate::grammar::types::TypeName;

/// The parts of a name, such as `dbo` and `Sites`.
pub(crate) type ObjectName = Vec<String>;

#[derive(Clone)]
pub(crate) enum Statement {
    /// A semicolon, which may stand between a statement and its ELSE.
    Empty,
    Harmless,
    /// `GO`, and how often the batch is run.
    EndOfBatch(u64),
    /// The word INSERT alone. Its rows may be many, so the scan takes the rest piece by piece.
    Insert,
    /// The word MERGE alone, for the same reason.
    Merge,
    Control(Control),
    Setting(Setting),
    Declare(Vec<Declaration>),
    Assign(Vec<Assignment>),
    Table(TableStatement),
    Object(ObjectStatement),
    Call(Call),
    /// `WITH`, and the names that it gives for the next statement.
    CommonTables(Vec<String>),
    Select(Query),
    /// A statement that changes a table's rows, such as UPDATE.
    Change(Change),
    /// A statement that may add or change rows anywhere, such as sqlcmd's `:r`.
    Untraceable,
    /// sqlcmd's `:setvar`, with the name and the value.
    SetVariable(String, String),
}

/// The statements that decide which others run, or last.
#[derive(Clone)]
pub(crate) enum Control {
    /// `IF`, and the text of its condition.
    If(String),
    Else,
    While,
    Begin(Block),
    End,
    /// RETURN or THROW.
    Leave,
    /// RAISERROR, and its severity if that is a number.
    Raise(Option<i128>),
    Goto(String),
    Label(String),
    BeginTransaction,
    Commit,
    Rollback,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Block {
    Plain,
    Try,
    Catch,
}

#[derive(Clone)]
pub(crate) enum Setting {
    Database(String),
    /// `None` for a language or a variable whose order we do not know.
    DateOrder(Option<DateOrder>),
    /// Whether statements are only compiled from here on, as after `SET NOEXEC ON`.
    NotRun(bool),
    /// Whether `SET ROWCOUNT` limits the rows of a statement.
    RowLimit(bool),
    ImplicitTransactions(bool),
}

#[derive(Clone)]
pub(crate) enum Declaration {
    Variable { name: String, of: TypeName, expression: Option<String> },
    Table(String, Elements),
}

#[derive(Clone)]
pub(crate) enum TableStatement {
    Create(ObjectName, Elements),
    Alter(ObjectName, Alteration),
    Drop(Vec<ObjectName>),
    Truncate(ObjectName),
    CreateIndex(ObjectName, Box<Constraint>),
    /// Each table, and the name of its index.
    DropIndexes(Vec<(ObjectName, String)>),
    /// `ALTER INDEX`. With no name, it is for all of the table's.
    SwitchIndex {
        table: ObjectName,
        index: Option<String>,
        is_on: bool,
    },
    /// `DBCC CHECKIDENT`, and the text of the new value if it gives one.
    Reseed(ObjectName, Option<String>),
    /// `ALTER SCHEMA ... TRANSFER`.
    Transfer {
        object: ObjectName,
        schema: String,
    },
    DropDatabases(Vec<String>),
    /// The collation that CREATE DATABASE or ALTER DATABASE names.
    Collation(String),
}

/// The statements about objects that are not tables.
#[derive(Clone)]
pub(crate) enum ObjectStatement {
    /// The head of a procedure, a function or a trigger, whose body goes on to the next GO.
    Routine {
        kind: ObjectKind,
        name: ObjectName,
        trigger: Option<Trigger>,
    },
    /// A view or a synonym, and the tables that it stands for.
    Facade {
        kind: ObjectKind,
        name: ObjectName,
        tables: Vec<ObjectName>,
    },
    AliasType {
        name: TypeName,
        base: TypeName,
        is_required: bool,
    },
    /// CREATE SEQUENCE, with its type, or else ALTER SEQUENCE.
    Sequence {
        name: ObjectName,
        is_new: bool,
        options: Vec<SequenceOption>,
    },
    /// Something else that is only listed by its name.
    Create(ObjectKind, ObjectName),
    Drop(Vec<ObjectName>),
}

#[derive(Clone)]
pub(crate) struct Trigger {
    pub(crate) table: ObjectName,
    pub(crate) is_instead: bool,
    pub(crate) is_for_insert: bool,
}

#[derive(Clone)]
pub(crate) enum SequenceOption {
    Type(TypeName),
    Start(i128),
    /// `RESTART` with no value.
    Restart,
    Step(i128),
    /// `None` stands for `NO MINVALUE`.
    Least(Option<i128>),
    Most(Option<i128>),
    Cycles(bool),
    Cache,
}

/// What EXEC runs.
#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) callee: Callee,
    /// The variables that get its results.
    pub(crate) outputs: Vec<String>,
}

#[derive(Clone)]
pub(crate) enum Callee {
    /// Statements in a string.
    Text(String),
    /// Statements that are put together as the script runs.
    Dynamic,
    Procedure(ObjectName, Vec<Argument>),
}

#[derive(Clone)]
pub(crate) struct Argument {
    /// The parameter's name, with its `@`, if the call gives one.
    pub(crate) parameter: Option<String>,
    /// The value, if it is a string or a bare name.
    pub(crate) text: Option<String>,
}
