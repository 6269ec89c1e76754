//! Every token belongs to a statement, or is reported.

use std::io::Cursor;

use fastrand::Rng;
use sqltypes_script::{Script, WarningKind};

use crate::{read, read_table, rows, rows_with_warning};

/// Statements of every kind that leave the table T alone, one on each line.
const HARMLESS: &str = include_str!("harmless.sql");

#[test]
fn no_statement_swallows_the_next_or_is_taken_for_cut_short() {
    for statement in HARMLESS.lines() {
        for separator in [" ", "\n", ";", "\nGO\n"] {
            let script =
                format!("INSERT T VALUES (1){separator}{statement}{separator}INSERT T VALUES (2)");
            assert_eq!(rows(&script), ["1", "2"]);
        }
        assert_eq!(rows(&format!("INSERT T VALUES (1) {statement}")), ["1"]);
    }
}

#[test]
fn no_statement_swallows_a_misspelled_one() {
    for statement in HARMLESS.lines() {
        for misspelled in ["INSRT T VALUES (2)", "INSRT INTO T (a) SELECT 2", "DELTE FROM T"] {
            let read = read(&format!("INSERT T VALUES (1)\n{statement}\n{misspelled}\n"));
            let is_told = read.warnings.iter().any(|it| it.kind() == WarningKind::NotUnderstood);
            assert!(is_told, "{statement}\n{misspelled}");
        }
    }
}

#[test]
fn text_that_starts_no_statement_is_told_with_its_line() {
    for (stray, words) in [
        ("INSERT T VALUES (0);\n(3),\n(4)", "line 3: `(3),`"),
        ("INSERT T VALUES (0) RETURNING a", "line 2: `RETURNING a`"),
        ("INSERT T VALUES (0)\nINSERT VALUES (3)", "line 3: `INSERT VALUES (3)`"),
        ("INSERT T VALUES (0)\nEND", "line 3: `END`"),
        ("INSERT T VALUES (0)\nI\0N\0S\0E\0R\0T\0", "UTF-16"),
        ("BEGIN INSERT T VALUES (0)\nGO", "line 3: a BEGIN"),
    ] {
        let script = format!("INSERT T VALUES (1)\n{stray}\nINSERT T VALUES (2)");
        assert_eq!(rows_with_warning(&script, words), ["1", "0", "2"]);
    }
    let script = Script::read(Cursor::new("x;".repeat(25))).unwrap();
    assert!(script.warnings()[10].to_string().starts_with("15 more"));
}

#[test]
fn an_element_that_does_not_parse_is_told_with_its_line() {
    for (element, words) in
        [("b int AUTO_INCREMENT NOT NULL", "`AUTO_INCREMENT"), ("b int c int", "`c int`")]
    {
        let script = format!("CREATE TABLE T (\na int,\n{element},\n) INSERT T VALUES (1, 2)");
        assert_eq!(rows_with_warning(&script, &format!("line 3: {words}")), ["1|2"]);
    }
}

#[test]
fn deep_nesting_is_no_danger() {
    for (open, close) in [
        ("(", ")"),
        ("CAST(", " AS int)"),
        ("f(", ")"),
        ("- ", ""),
        ("CASE WHEN 1 = 1 THEN ", " END"),
    ] {
        let deep = format!("{}1{}", open.repeat(5000), close.repeat(5000));
        assert_eq!(
            rows_with_warning(&format!("INSERT T VALUES ({deep})"), "only a server"),
            [deep]
        );
    }
}

/// A script, and the values that it inserts into T.
fn random_script(random: &mut Rng) -> (String, Vec<String>) {
    let statements: Vec<&str> = HARMLESS.lines().collect();
    let mut script = String::from("CREATE TABLE T (a varchar(9))\n");
    let mut values = Vec::new();
    for number in 0..random.usize(2..6) {
        let insert = match random.usize(..4) {
            0 => format!("INSERT INTO [dbo].[T] ([a]) VALUES (N'v{number}')"),
            1 => format!("insert T select 'v{number}'"),
            2 => format!("IF 1 = 1 BEGIN INSERT T VALUES ('v{number}') END"),
            _ => format!("INSERT T VALUES ('v{number}')"),
        };
        values.push(format!("v{number}"));
        let others = (0..random.usize(..3)).map(|_| statements[random.usize(..statements.len())]);
        for statement in others.collect::<Vec<_>>().into_iter().chain([&*insert]) {
            script += statement;
            script += random.choice([" ", "\n", ";", ";\r\n", "\nGO\n"]).unwrap();
        }
    }
    (script, values)
}

/// Damages the script as a slip of the hand would, and is false if that made another good script.
fn damage(script: &mut String, random: &mut Rng) -> bool {
    let start = "CREATE TABLE T (a varchar(9))\n".len();
    let at = random.usize(start..script.len());
    let is_in = |word: &str| {
        (at.saturating_sub(word.len())..=at).any(|from| script[from..].starts_with(word))
    };
    // A slip in a value, a table's name or a condition, or one that starts a comment, changes the meaning.
    let has_other_meaning =
        ["N'v0'", "'v0'", "'v1'", "'v2'", "'v3'", "'v4'", " T ", " INTO [dbo].[T] ([a])", "1 = 1"];
    if has_other_meaning.into_iter().any(is_in) {
        return false;
    }
    match random.usize(..3) {
        0 => drop(script.remove(at)),
        1 => script.insert_str(
            at,
            random.choice(["(", ")", "'", "[", ",", ";", " x ", "\nGO\n", "/*"]).unwrap(),
        ),
        _ => drop(script.drain(at..at + script[at..].find([' ', '\n', ';']).unwrap_or(0))),
    }
    true
}

#[test]
fn a_script_gives_exactly_its_rows_or_says_something() {
    let mut random = Rng::with_seed(33);
    let mut told = 0;
    for _ in 0..6000 {
        let (mut script, values) = random_script(&mut random);
        assert_eq!(rows(&script), values, "{script}");
        if !damage(&mut script, &mut random) {
            continue;
        }
        let tables = Script::read(Cursor::new(&script)).unwrap().tables().to_vec();
        let all: Vec<_> = tables.iter().map(|table| read_table(table, &script)).collect();
        let is_told = all.iter().any(|read| !read.warnings.is_empty() || !read.errors.is_empty());
        assert!(is_told || all[0].rows == values, "{script}");
        told += usize::from(is_told);
    }
    assert!(told > 1000, "{told}");
}
