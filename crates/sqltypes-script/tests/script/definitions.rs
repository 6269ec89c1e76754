//! A statement is read under the definition in force at its place.

use sqltypes_script::{Action, Enforcement, KeyKind, Type};

use crate::{read_table, rows, rows_with_warning, tables};

fn names(script: &str) -> Vec<String> {
    tables(script)[0].columns().iter().map(|column| column.name().into()).collect()
}

#[test]
fn columns_come_and_go() {
    let script = "CREATE TABLE T (a int, old int, b int) ALTER TABLE T DROP COLUMN old INSERT T VALUES (1, 2)
        ALTER TABLE T ADD c int NOT NULL DEFAULT 5, d int DEFAULT 6 INSERT T VALUES (3, 4, DEFAULT, DEFAULT)
        EXEC sp_rename 'T.a', 'first', 'COLUMN' ALTER TABLE T ALTER COLUMN b varchar(9) INSERT T (first, b) VALUES (7, 'x')";
    assert_eq!(names(script), ["first", "b", "c", "d"]);
    assert_eq!(rows(script), ["1|2|5|NULL", "3|4|5|6", "7|x|5|6"]);
}

#[test]
fn a_table_that_is_made_again_has_only_its_new_columns() {
    let script =
        "CREATE TABLE T (Id int IDENTITY, a decimal(5, 2), b int) INSERT T VALUES (1.25, 2)
        DROP TABLE T CREATE TABLE T (Id int IDENTITY, b int, a int) INSERT T VALUES (3, 4.9)";
    assert_eq!(rows(script), ["1|3|4"]);
    let not_dropped = script.replace("DROP TABLE T", "");
    assert_eq!(rows_with_warning(&not_dropped, "no DROP"), ["1|1.25|2", "1|4|3"]);
    assert_eq!(tables(&not_dropped)[0].columns()[1].column_type(), Type::Unknown);
    assert_eq!(
        names("CREATE TABLE T (a int, b int) DROP TABLE T CREATE TABLE T (c int, a int)"),
        ["c", "a"]
    );
}

#[test]
fn an_identity_counts_as_in_an_empty_table() {
    let script = "CREATE TABLE T (Id bigint IDENTITY(10, 5), v int) INSERT T VALUES (1), (2) INSERT T (Id, v) VALUES (100, 3), (1, 4)
        INSERT T (v) VALUES (5) DBCC CHECKIDENT ('T', RESEED, 0) INSERT T VALUES (6)";
    assert_eq!(rows(script), ["10|1", "15|2", "100|3", "1|4", "105|5", "5|6"]);
    let long = format!(
        "CREATE TABLE T (Id int IDENTITY, v int)\n{}",
        "INSERT T VALUES (0)\n".repeat(40_000)
    );
    assert!(rows(&long).into_iter().eq((1..=40_000).map(|id| format!("{id}|0"))));
}

#[test]
fn a_default_applies_from_its_place_on() {
    let script = "CREATE TABLE T (a int, b nchar(2)) INSERT T (a) VALUES (1)
        ALTER TABLE T ADD CONSTRAINT d DEFAULT (N'x') FOR b INSERT T (a) VALUES (2)
        ALTER TABLE T DROP CONSTRAINT d INSERT T (a) VALUES (3)";
    assert_eq!(rows(script), ["1|NULL", "2|x ", "3|NULL"]);
    for column in [
        "datetime DEFAULT GETDATE()",
        "rowversion",
        "datetime2 GENERATED ALWAYS AS ROW START HIDDEN",
    ] {
        let script = format!("CREATE TABLE T (a int, b {column}) INSERT T (a) VALUES (1)");
        assert_eq!(rows_with_warning(&script, "column `b`: it is left for the server"), ["1|NULL"]);
    }
}

#[test]
fn each_database_has_tables_of_its_own() {
    let script = "USE One INSERT T VALUES (1) USE Two INSERT dbo.T VALUES (2) INSERT One..t VALUES (3) INSERT U VALUES (4)";
    let all = tables(script);
    assert_eq!(
        all.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["One.dbo.T", "Two.dbo.T", "U"]
    );
    assert_eq!(read_table(&all[0], script).rows, ["1", "3"]);
}

#[test]
fn keys_wherever_they_are_declared() {
    let script = "CREATE TABLE T (a int PRIMARY KEY, b int REFERENCES x.U (c) ON DELETE SET NULL NOT NULL, c int, d AS a + 1,
          CONSTRAINT u UNIQUE NONCLUSTERED (b ASC, c DESC) WITH (PAD_INDEX = OFF) ON [PRIMARY])
        ALTER TABLE T WITH CHECK ADD CONSTRAINT f FOREIGN KEY (c) REFERENCES T ON UPDATE CASCADE
        CREATE UNIQUE INDEX i ON T (c) CREATE UNIQUE INDEX filtered ON T (b) WHERE b > 0";
    let table = &tables(script)[0];
    let keys: Vec<_> =
        table.keys().iter().map(|key| (key.name.as_deref(), key.columns.join(","))).collect();
    let expected =
        [(None, "a"), (None, "b"), (Some("u"), "b,c"), (Some("f"), "c"), (Some("i"), "c")];
    assert_eq!(keys, expected.map(|(name, columns)| (name, columns.to_owned())));
    let KeyKind::Foreign(to) = &table.keys()[1].kind else { panic!("no foreign key") };
    assert_eq!(
        (&*to.schema, &*to.table, &*to.columns[0], to.on_delete),
        ("x", "U", "c", Action::SetNull)
    );
    assert_eq!(
        table.columns().iter().map(|column| column.is_nullable()).collect::<Vec<_>>(),
        [false, false, true]
    );
    assert_eq!(table.computed_columns(), ["d"]);
}

#[test]
fn defaults_checks_indexes_computed_columns_and_collations_are_kept() {
    let script = "
        CREATE TABLE T (
            a int CONSTRAINT df DEFAULT (7) CHECK (a > 0),
            twice AS a * 2,
            b varchar(9) COLLATE Polish_CS_AS)
        CREATE UNIQUE INDEX ix ON T (a DESC) INCLUDE (b) WHERE a IS NOT NULL WITH (FILLFACTOR = 80)";
    let table = &tables(script)[0];
    let definition = table.definition();
    let default = definition.columns[0].default().unwrap();
    assert_eq!((default.name.as_deref(), &*default.expression), (Some("df"), "(7)"));
    assert_eq!(definition.columns[1].collation(), Some("Polish_CS_AS"));
    assert_eq!(definition.checks[0].expression, "(a > 0)");
    let computed = &definition.computed_columns[0];
    assert_eq!(
        (&*computed.name, &*computed.expression, computed.columns_before),
        ("twice", "a * 2", 1)
    );
    let index = &definition.indexes[0];
    assert!(index.is_unique && index.columns[0].is_descending && definition.keys.is_empty());
    assert_eq!(index.included_columns, ["b"]);
    assert_eq!(index.filter.as_deref(), Some("a IS NOT NULL"));
}

#[test]
fn dropping_and_disabling_reach_keys_checks_and_indexes() {
    let script = "CREATE TABLE T (a int CONSTRAINT pk PRIMARY KEY, b int CONSTRAINT off1 REFERENCES U)
        ALTER TABLE T WITH NOCHECK ADD CONSTRAINT unchecked FOREIGN KEY (b) REFERENCES U, CONSTRAINT ck CHECK (b > 0)
        ALTER TABLE T ADD CONSTRAINT again FOREIGN KEY (b) REFERENCES U
        ALTER TABLE T NOCHECK CONSTRAINT off1, again ALTER TABLE T CHECK CONSTRAINT again
        ALTER TABLE T WITH CHECK CHECK CONSTRAINT ck
        CREATE UNIQUE INDEX gone ON T (b) CREATE UNIQUE INDEX off2 ON T (b) CREATE INDEX old ON T (b)
        DROP INDEX gone ON T DROP INDEX T.old ALTER INDEX off2 ON T DISABLE";
    let table = &tables(script)[0];
    let definition = table.definition();
    let keys: Vec<_> =
        definition.keys.iter().map(|key| (key.name.as_deref().unwrap(), key.enforcement)).collect();
    use Enforcement::{Disabled, Trusted, Untrusted};
    assert_eq!(
        keys,
        [("pk", Trusted), ("off1", Disabled), ("unchecked", Untrusted), ("again", Untrusted)]
    );
    assert_eq!(definition.checks[0].enforcement, Trusted);
    assert!(matches!(&definition.indexes[..], [only] if only.name == "off2" && only.is_disabled));
}

#[test]
fn a_new_name_reaches_all_that_refers_to_it() {
    let script = "CREATE TABLE P (a int CONSTRAINT pk PRIMARY KEY) CREATE INDEX i ON P (a)
        CREATE TABLE C (p int REFERENCES P (a))
        EXEC sp_rename @newname = 'Id', @objname = 'P.a', @objtype = 'COLUMN'
        EXEC sp_rename N'[dbo].[pk]', 'PK_Parent' EXEC sp_rename 'P.i', 'IX', 'INDEX' EXEC sp_rename 'P', 'Parent'
        ALTER SCHEMA app TRANSFER dbo.Parent";
    let all = tables(script);
    let parent = all[0].definition();
    assert_eq!(all[0].to_string(), "app.Parent");
    assert_eq!(
        (parent.keys[0].name.as_deref(), &*parent.keys[0].columns[0]),
        (Some("PK_Parent"), "Id")
    );
    assert_eq!((&*parent.indexes[0].name, &*parent.indexes[0].columns[0].name), ("IX", "Id"));
    let KeyKind::Foreign(to) = &all[1].keys()[0].kind else { panic!("no foreign key") };
    assert_eq!((&*to.schema, &*to.table, &*to.columns[0]), ("app", "Parent", "Id"));
}

#[test]
fn not_null_is_implied_by_an_identity_and_by_an_alias() {
    let script =
        "CREATE TYPE Code FROM char(3) NOT NULL EXEC sp_addtype id, 'varchar(11)', 'NOT NULL'
        CREATE TABLE T (a int IDENTITY, b Code, c Code NULL, d id, e int, f AS e * 2 PERSISTED
            CONSTRAINT fk FOREIGN KEY (e) REFERENCES U (e))
        DBCC CHECKIDENT (T, RESEED, 5000)";
    let table = &tables(script)[0];
    let nullable: Vec<_> = table.columns().iter().map(|column| column.is_nullable()).collect();
    assert_eq!(nullable, [false, false, true, false, true]);
    assert_eq!(table.keys()[0].columns, ["e"]);
    assert_eq!(table.columns()[0].identity().unwrap().next, Some(5000));
}
