//! Where rows are found, and what is said of those that cannot be.

use std::io::Cursor;

use sqltypes_script::{ErrorKind, Script};

use crate::{read, read_table, rows, rows_with_warning, tables};

#[test]
fn every_way_of_writing_rows() {
    for insert in [
        "EXEC(N'INSERT T VALUES (1, N''a''),' + N' (2, ''b'')')",
        "EXEC sys.sp_executesql @stmt = N'EXEC (''INSERT T VALUES (1, ''''a'''')'')' INSERT T VALUES (2, 'b')",
        "INSERT T SELECT 1 AS x, 'a' y UNION ALL SELECT x = 2, 'b' PRINT 'done'",
        "INSERT T SELECT 1, 'a' WHERE NOT EXISTS (SELECT 1 FROM T WHERE a = 1) INSERT T (b, a) SELECT 'b', 2",
        "INSERT T SELECT * FROM (VALUES (1, 'a'), (2, 'b')) v (x, y)",
        "INSERT T (b, a) SELECT v.y, CAST(x AS int) FROM (SELECT '1' x, 'a' y UNION ALL SELECT '2', 'b') AS v",
        "MERGE T t USING (VALUES ('a', 1, 0), ('b', 2, 0)) s (y, x, z) ON t.a = s.x
         WHEN MATCHED THEN UPDATE SET b = CASE WHEN z = 1 THEN y ELSE b END
         WHEN NOT MATCHED BY TARGET THEN INSERT (a, b) VALUES (s.x, y) WHEN NOT MATCHED BY SOURCE THEN DELETE;",
        "IF 1 = 1 BEGIN INSERT T OUTPUT inserted.a VALUES (1, 'a') END ELSE PRINT 'no' INSERT T VALUES (2, 'b')",
        "INSERT T VALUES (1, 'a')\nGO\nCREATE SECURITY POLICY P ADD BLOCK PREDICATE f(a) ON T AFTER INSERT\nGO\n\
         CREATE TRIGGER x ON T FOR DELETE AS INSERT T VALUES (0, '')\nGO\nINSERT T VALUES (2, 'b')",
    ] {
        assert_eq!(rows(&format!("CREATE TABLE T (a int, b char(1))\n{insert}")), ["1|a", "2|b"], "{insert}");
    }
}

#[test]
fn go_with_a_count_repeats_its_batch_alone() {
    let script = "CREATE TABLE T (Id int IDENTITY, v int)\nINSERT T VALUES (7)\nGO\nINSERT T VALUES (8)\nINSERT T DEFAULT VALUES\nGO 2\n";
    assert_eq!(rows(script), ["1|7", "2|8", "3|NULL", "4|8", "5|NULL"]);
    assert_eq!(read("INSERT T VALUES (1)\nGO 9999999999").errors[0].kind(), ErrorKind::Limit);
}

#[test]
fn an_insert_that_cannot_be_read_has_its_true_cause() {
    for (insert, cause) in [
        ("INSERT T SELECT a FROM U", "query"),
        ("INSERT T SELECT 1 WHERE 1 = 0", "query"),
        ("INSERT T SELECT * FROM (VALUES (1)) v (x) WHERE x > 1", "query"),
        (
            "MERGE T USING (SELECT a FROM U) s ON 1 = 0 WHEN NOT MATCHED THEN INSERT VALUES (s.a);",
            "query",
        ),
        ("INSERT T EXEC p", "procedure"),
        ("BULK INSERT T FROM 'rows.csv'", "another file"),
        ("INSERT T VALUE (1)", "found `VALUE"),
        ("INSERT T VALUES 1", "expected a row"),
    ] {
        let read = read(&format!("INSERT T VALUES (1)\n{insert}\nINSERT T VALUES (3)"));
        assert_eq!(
            (&read.rows[..], read.errors.len()),
            (&["1".into(), "3".to_owned()][..], 1),
            "{insert}"
        );
        let error = &read.errors[0];
        assert_eq!(error.kind(), ErrorKind::Syntax);
        assert!(
            error.to_string().starts_with("line 2: ") && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_script_that_is_cut_inside_a_statement_is_damaged() {
    let first = "INSERT A (a) VALUES (1)\n";
    for whole in [
        "INSERT INTO [dbo].[B] (a, b) VALUES (N'x', 2)",
        "CREATE TABLE B (a int)",
        "MERGE B USING (VALUES (1)) s (a) ON 1 = 0 WHEN NOT MATCHED THEN INSERT (a) VALUES (a)",
    ] {
        let shortest = if whole.starts_with("INSERT") { 1 } else { "CREATE TABLE".len() };
        for length in shortest..whole.len() {
            let read = read(&format!("{first}{}", &whole[..length]));
            let kinds: Vec<_> = read.errors.iter().map(|error| error.kind()).collect();
            assert_eq!(
                (read.rows.len(), &kinds[..]),
                (1, &[ErrorKind::Truncated][..]),
                "{}",
                &whole[..length]
            );
        }
    }
    for cut in [
        "INSERT A VALUES (2),",
        "IF 1 = 1 BEGIN INSERT A VALUES (2)",
        "INSERT A SELECT 2 UNION ALL",
        "UPDATE A SET a =",
    ] {
        let script = Script::read(Cursor::new(format!("{first}{cut}"))).unwrap();
        assert_eq!(script.damage().map(|error| error.kind()), Some(ErrorKind::Truncated), "{cut}");
    }
}

#[test]
fn what_would_change_the_rows_is_told_once() {
    for (later, words) in [
        ("UPDATE T SET a = 2 UPDATE T SET a = 3 DELETE T", "UPDATE at line 2, DELETE at line 2"),
        ("DELETE x FROM dbo.T AS x WHERE a = 1", "DELETE"),
        ("UPDATE x SET a = 2 FROM U JOIN T x ON 1 = 1", "UPDATE"),
        ("WITH c AS (SELECT a FROM T) DELETE FROM c", "DELETE"),
        ("DROP TABLE IF EXISTS U, T", "DROP"),
        ("ROLLBACK", "ROLLBACK"),
        ("MERGE T USING U ON 1 = 1 WHEN MATCHED THEN DELETE;", "MERGE"),
        ("DECLARE @s varchar(99) = 'INSERT T VALUES (2)' EXEC (@s)", "EXEC"),
        ("DELETE U OUTPUT deleted.a INTO T", "INTO"),
    ] {
        assert_eq!(
            rows_with_warning(&format!("BEGIN TRAN INSERT T (a) VALUES (1)\n{later}"), words),
            ["1"]
        );
    }
    let harmless = "DELETE T TRUNCATE TABLE T BEGIN TRY BEGIN TRAN INSERT T (a) VALUES (1) UPDATE U SET a = 1 COMMIT END TRY
        BEGIN CATCH ROLLBACK END CATCH UPDATE STATISTICS T GRANT DELETE ON T TO x";
    assert_eq!(rows(harmless), ["1"]);
    rows_with_warning("WHILE @i < 9 BEGIN SET @i += 1 INSERT T VALUES (1) END", "WHILE");
    rows_with_warning("IF @a = 1 INSERT T VALUES (1) ELSE INSERT T VALUES (2)", "IF");
    rows_with_warning("INSERT T SELECT 1 UNION SELECT 1", "UNION");
}

#[test]
fn tables_that_take_turns_keep_their_rows_in_any_encoding() {
    let script: String = (0..30_000)
        .map(|row| format!("INSERT T{} VALUES ({row}, N'é€')\r\n", row / 7 % 3))
        .collect();
    let utf16: Vec<u8> =
        format!("\u{FEFF}-- 😀\n{script}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows: Vec<u8> =
        script.replace('€', "\u{80}").chars().map(|character| character as u8).collect();
    for bytes in [script.clone().into_bytes(), utf16, windows] {
        let table = Script::read(Cursor::new(&bytes)).unwrap().tables()[1].clone();
        let expected = (0..30_000).filter(|row| row / 7 % 3 == 1).map(|row| format!("{row}|é€"));
        assert!(read_table(&table, &bytes).rows.into_iter().eq(expected));
    }
    assert_eq!(tables(&script).len(), 3);
}
