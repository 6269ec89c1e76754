//! Variables, sqlcmd's variables and sequences.

use sqltypes_script::Type;

use crate::{read_table, rows, rows_with_warning, tables};

#[test]
fn a_variable_has_the_value_that_it_was_last_given() {
    let script = "DECLARE @n int = 2, @s varchar(3) = 'abcdef', @none date
        INSERT T VALUES (@n, @s, @none)
        SET @N += 3 * -4 SELECT @s = 'x' + @s, @none = '20200102'
        INSERT T VALUES (@n / 3, @s, @none)";
    assert_eq!(rows(script), ["2|abc|NULL", "-3|xab|2020-01-02"]);
    let shape = "DECLARE @g geometry; SET @g = geometry::Point(1, 2, 0); INSERT T (g) VALUES (@g)";
    assert_eq!(rows(shape), ["0x00000000010C000000000000F03F0000000000000040"]);
    assert_eq!(tables(shape)[0].columns()[0].column_type(), Type::Geometry);
}

#[test]
fn a_variable_that_only_a_server_knows_stays_as_its_name() {
    for later in [
        "GO",
        "IF DB_NAME() = 'a' SET @v = 2",
        "WHILE @v < 3 SET @v += 1",
        "SELECT @v = a FROM U",
        "SELECT @v = 2 WHERE 1 = 0",
        "UPDATE U SET @v = a",
        "FETCH c INTO @v",
        "EXEC sp_who @v OUTPUT",
        "EXEC @v = sp_who",
        "SET @v = DATEPART(day, GETDATE())",
        "SET @v = 2147483647 + @v",
    ] {
        let script = format!("DECLARE @v int = 1\n{later}\nINSERT T (a) VALUES (@v)");
        assert_eq!(rows_with_warning(&script, "only a server"), ["@v"], "{later}");
    }
    let doubled = format!(
        "DECLARE @v varchar(max) = 'x' {} INSERT T (a) VALUES (@v)",
        "SET @v += @v ".repeat(60)
    );
    assert_eq!(rows_with_warning(&doubled, "only a server"), ["@v"]);
}

#[test]
fn the_last_identity_reaches_the_rows_of_another_table() {
    let script = "CREATE TABLE Child (Parent int, Next int) CREATE TABLE Parent (Id int IDENTITY(10, 5), v int)
        DECLARE @p int, @next int
        INSERT Parent VALUES (0), (0) SET @p = SCOPE_IDENTITY() SET @next = @p + 1
        INSERT Child VALUES (@p, @next)
        INSERT Parent (Id, v) VALUES (100, 0) INSERT Parent VALUES (0) SELECT @p = @@IDENTITY
        INSERT Child VALUES (@p, @next)";
    assert_eq!(rows(script), ["15|16", "105|16"]);
    let in_loop = "CREATE TABLE Child (Parent int) CREATE TABLE Parent (Id int IDENTITY, v int)
        WHILE RAND() < 0.5 INSERT Parent VALUES (0)
        INSERT Parent VALUES (0) DECLARE @p int = SCOPE_IDENTITY() INSERT Child VALUES (@p)";
    assert_eq!(rows_with_warning(in_loop, "only a server"), ["@p"]);
}

#[test]
fn tables_draw_from_a_sequence_in_the_order_of_their_rows() {
    let script = "CREATE TABLE A (Id int DEFAULT (NEXT VALUE FOR dbo.s), v int) CREATE TABLE B (Id int, Same int)
        CREATE SEQUENCE s AS int START WITH 500 INCREMENT BY 5
        INSERT A (v) VALUES (1), (2)
        INSERT B VALUES (NEXT VALUE FOR s, NEXT VALUE FOR s)
        INSERT A VALUES (7, 3), (DEFAULT, 4)
        DECLARE @n int = NEXT VALUE FOR s
        INSERT A (v) SELECT x FROM (VALUES (5), (@n)) d (x)
        ALTER SEQUENCE s RESTART INSERT A DEFAULT VALUES";
    assert_eq!(rows(script), ["500|1", "505|2", "7|3", "515|4", "525|5", "530|520", "500|NULL"]);
    assert_eq!(read_table(&tables(script)[1], script).rows, ["510|510"]);

    let table = "CREATE TABLE T (Id int DEFAULT NEXT VALUE FOR s, v int)";
    let cycling = format!(
        "{table} CREATE SEQUENCE s MINVALUE 1 MAXVALUE 2 CYCLE INSERT T (v) VALUES (0), (0), (0)"
    );
    assert_eq!(rows(&cycling), ["1|0", "2|0", "1|0"]);
    let drawn_unseen =
        format!("{table} CREATE SEQUENCE s SELECT NEXT VALUE FOR s FROM U INSERT T (v) VALUES (0)");
    assert_eq!(rows_with_warning(&drawn_unseen, "left for the server"), ["NULL|0"]);
}

#[test]
fn sqlcmd_replaces_its_variables_everywhere() {
    let script = ":setvar Name \"Ash tree\"\n:setvar Table Trees\n-- $(InComment)\n\
        INSERT [$(table)] VALUES ('$(Name)', '$5 $(')\n:setvar Name 7\nINSERT $(Table) VALUES ($(Name), '')";
    assert_eq!(rows(script), ["Ash tree|$5 $(", "7|"]);
    assert_eq!(tables(script)[0].name(), "Trees");
    let unset = ":setvar A 1\nINSERT T VALUES ('$(B)')";
    assert_eq!(rows_with_warning(unset, "line 2: no :setvar gives `$(B)`"), ["$(B)"]);
    assert_eq!(rows("INSERT T VALUES ('$(document)')"), ["$(document)"]);
}
