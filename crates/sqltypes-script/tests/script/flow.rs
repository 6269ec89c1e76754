//! Statements that decide which others run, and those that end rows.

use sqltypes_script::WarningKind;

use crate::{read, read_table, rows, rows_with_warning, tables};

const START: &str = "CREATE TABLE T (a int)\nINSERT T VALUES (1)\n";

#[test]
fn rows_that_a_server_would_not_insert_are_left_out_and_told() {
    for (later, cause) in [
        ("IF 1 = 0 INSERT T VALUES (2)", "IF at line 3"),
        ("IF 1 = 1 PRINT 'a'; ELSE BEGIN INSERT T VALUES (2) INSERT T VALUES (3) END", "IF"),
        ("DECLARE @seed bit = 0 IF @seed = 1 EXEC ('INSERT T VALUES (2)')", "IF"),
        ("DECLARE @n int IF NOT (@n = 1) INSERT T VALUES (2)", "IF"),
        ("RETURN\nINSERT T VALUES (2)", "RETURN at line 3"),
        ("THROW 50000, 'no', 1\nINSERT T VALUES (2)", "THROW"),
        ("SET NOEXEC ON\nGO\nINSERT T VALUES (2)", "NOEXEC"),
        ("BEGIN TRY PRINT 1 END TRY BEGIN CATCH INSERT T VALUES (2) END CATCH", "CATCH"),
    ] {
        assert_eq!(rows_with_warning(&format!("{START}{later}"), cause), ["1"], "{later}");
    }
}

#[test]
fn rows_that_only_a_server_could_decide_are_read_and_told() {
    for (later, cause) in [
        ("IF DB_NAME() = 'Shop' INSERT T VALUES (2)", "IF"),
        ("WHILE 1 = 1 BEGIN INSERT T VALUES (2) BREAK END", "WHILE"),
        ("IF @@ROWCOUNT = 0 RETURN\nINSERT T VALUES (2)", "RETURN"),
        ("GOTO done\nINSERT T VALUES (2)\ndone:", "GOTO"),
        ("again:\nINSERT T VALUES (2)\nIF RAND() < 0.5 GOTO again", "GOTO"),
        (
            "BEGIN TRY RAISERROR('no', 16, 1) INSERT T VALUES (2) END TRY BEGIN CATCH END CATCH",
            "RAISERROR",
        ),
        ("INSERT TOP (1) T VALUES (2)", "TOP"),
        ("SET ROWCOUNT 1 INSERT T VALUES (2)", "ROWCOUNT"),
        ("IF NOT EXISTS (SELECT 1 FROM T WHERE a > 0) INSERT T VALUES (2)", "IF"),
        ("IF NOT EXISTS (SELECT 1 FROM T WHERE a = '1') INSERT T VALUES (2)", "guard"),
        ("INSERT T SELECT 2 WHERE NOT EXISTS (SELECT 1 FROM T WHERE a = 1)", "guard"),
        ("BEGIN TRAN BEGIN TRAN INSERT T VALUES (2) COMMIT ROLLBACK", "ROLLBACK"),
        (
            "SET IMPLICIT_TRANSACTIONS ON INSERT T VALUES (2) IF @@TRANCOUNT > 0 ROLLBACK",
            "ROLLBACK",
        ),
        ("INSERT T VALUES (2) IF DB_NAME() = 'Shop' TRUNCATE TABLE T", "TRUNCATE"),
    ] {
        assert_eq!(rows_with_warning(&format!("{START}{later}"), cause), ["1", "2"], "{later}");
    }
}

#[test]
fn what_does_not_bear_on_rows_is_not_told() {
    for between in [
        "IF 1 = 0 DELETE T",
        "RETURN\nGO",
        "SET NOEXEC ON\nGO\nDROP TABLE T\nGO\nSET NOEXEC OFF",
        "SET ROWCOUNT 5 SET ROWCOUNT 0",
        "IF @@ERROR <> 0 BEGIN ROLLBACK RETURN END",
        "BEGIN TRAN ROLLBACK",
        "WHILE @@FETCH_STATUS = 0 BEGIN FETCH NEXT FROM c INTO @x END",
        "IF DB_NAME() = 'a' IF 1 = 1 PRINT 1 ELSE PRINT 2 ELSE PRINT 3",
        "IF 1 = 0 BEGIN TRY PRINT 1 END TRY BEGIN CATCH PRINT 2 END CATCH",
        "GO\nCREATE PROC p AS SELECT * FROM T\nGO\nEXEC p",
    ] {
        assert_eq!(
            rows(&format!("{START}{between}\nINSERT T VALUES (2)")),
            ["1", "2"],
            "{between}"
        );
    }
}

#[test]
fn the_usual_guards_are_read_as_on_an_empty_database() {
    let made_once = "IF OBJECT_ID(N'[dbo].[T]', 'U') IS NULL CREATE TABLE T (a int)
        IF NOT EXISTS (SELECT * FROM sys.columns WHERE name = 'b' AND object_id = OBJECT_ID('T'))
            ALTER TABLE T ADD b int NOT NULL DEFAULT 7
        IF NOT EXISTS (SELECT 1 FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_SCHEMA = 'dbo' AND TABLE_NAME = 'T')
            CREATE TABLE T (other int)\n";
    let script = format!(
        "IF EXISTS (SELECT * FROM sysobjects WHERE id = object_id('dbo.T') AND sysstat & 0xf = 3) DROP TABLE T
        {made_once} IF (SELECT COUNT(*) FROM T) = 0 INSERT T (a) VALUES (1)
        {made_once} IF NOT EXISTS (SELECT 1 FROM T WHERE a = 2 AND b = 7) INSERT T (a) VALUES (2)
        IF EXISTS (SELECT 1 FROM T WHERE a = 3) UPDATE T SET b = 0 ELSE INSERT T (a) VALUES (3)"
    );
    assert_eq!(rows(&script), ["1|7", "2|7", "3|7"]);

    let twice = format!("{START}IF NOT EXISTS (SELECT 1 FROM T) INSERT T VALUES (2)");
    let read = read(&twice);
    assert_eq!(read.rows, ["1"]);
    assert!(matches!(&read.warnings[..], [only] if only.kind() == WarningKind::Guarded));

    let only_data = "IF OBJECT_ID('T') IS NOT NULL INSERT T VALUES (1)";
    assert_eq!(rows_with_warning(only_data, "IF"), ["1"]);
}

#[test]
fn both_history_tests_of_entity_framework_hold() {
    let migration = |id: &str, statement: &str| {
        let guard = format!("IF NOT EXISTS (SELECT * FROM [History] WHERE [Id] = N'{id}')");
        format!(
            "{guard} BEGIN {statement}; END;\nGO\n{guard} BEGIN INSERT INTO [History] VALUES (N'{id}'); END;\nGO\n"
        )
    };
    let core = format!(
        "CREATE TABLE T (a int) IF OBJECT_ID(N'[History]') IS NULL CREATE TABLE [History] (Id nvarchar(150))\nGO\n{}{}",
        migration("1_First", "INSERT T VALUES (1)"),
        migration("2_Second", "EXEC(N'INSERT T VALUES (2)')"),
    );
    assert_eq!(rows(&core), ["1", "2"]);
    let classic = "DECLARE @Current nvarchar(max)
        IF object_id('[dbo].[History]') IS NOT NULL SELECT @Current = (SELECT TOP (1) Id FROM History)
        IF @Current IS NULL SET @Current = '0'
        IF @Current < '201301010000000_First' BEGIN CREATE TABLE T (a int) INSERT T VALUES (1) END";
    assert_eq!(rows(classic), ["1"]);
}

#[test]
fn emptying_a_table_ends_its_rows() {
    for ending in [
        "UPDATE T SET a = 5 TRUNCATE TABLE T",
        "DROP TABLE IF EXISTS T CREATE TABLE T (a int)",
        "IF OBJECT_ID('T') IS NOT NULL DROP TABLE T\nGO\nCREATE TABLE T (a int)",
        "CREATE TABLE New (a int) DROP TABLE T EXEC sp_rename 'New', 'T'",
    ] {
        assert_eq!(rows(&format!("{START}{ending} INSERT T VALUES (2)")), ["2"], "{ending}");
    }
    let counted = "CREATE TABLE T (Id int IDENTITY, a int) INSERT T VALUES (7), (8) TRUNCATE TABLE T INSERT T VALUES (9)";
    assert_eq!(rows(counted), ["1|9"]);
    assert_eq!(rows(&format!("{START}GO\nTRUNCATE TABLE T INSERT T VALUES (2)\nGO 3")), ["2"]);
    assert!(
        rows_with_warning(&format!("{START}BEGIN TRAN TRUNCATE TABLE T ROLLBACK"), "ROLLBACK")
            .is_empty()
    );
    assert_eq!(rows_with_warning(&format!("{START}CREATE TABLE T (a int)"), "no DROP"), ["1"]);
}

#[test]
fn rows_that_come_another_way_are_told_as_missing() {
    let procedure = "GO\nCREATE PROC AddT @a int AS INSERT T VALUES (@a)\nGO\n";
    for (later, words) in [
        (&*format!("{procedure}EXEC AddT 2"), "`AddT`"),
        (&format!("{procedure}CREATE PROC Outer1 AS EXEC dbo.AddT 2\nGO\nEXEC Outer1"), "`Outer1`"),
        ("EXEC dbo.Elsewhere", "`dbo.Elsewhere`"),
        ("GO\nCREATE VIEW V AS SELECT * FROM T\nGO\nINSERT V VALUES (2)", "view `V`"),
        ("CREATE SYNONYM S FOR dbo.T INSERT S VALUES (2)", "synonym `S`"),
        ("CREATE SYNONYM S FOR dbo.T DELETE S", "DELETE"),
        (
            "GO\nCREATE TRIGGER g ON U AFTER INSERT AS INSERT T VALUES (2)\nGO\nINSERT U VALUES (0)",
            "trigger `g`",
        ),
        ("INSERT U OUTPUT inserted.a INTO T VALUES (2)", "INTO"),
        ("SELECT * INTO Copy FROM T", "table `Copy`"),
        ("GO\n:r more.sql", "more.sql"),
    ] {
        let script = format!("{START}{later}");
        assert_eq!(rows_with_warning(&script, words), ["1"], "{later}");
    }
    let script = format!("{START}CREATE TABLE U (a int) INSERT U VALUES (1) DELETE U");
    assert!(read_table(&tables(&script)[0], &script).warnings.is_empty());
}
