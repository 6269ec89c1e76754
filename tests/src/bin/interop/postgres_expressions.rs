//! PostgreSQL gives a translated expression the value that the server would. The answers follow Microsoft's
//! documentation, and are model-labelled.

use crate::cluster::Cluster;
use crate::loaded::Loaded;

const COLUMNS: &str = "n int, small smallint, yes bit, price decimal(9, 2), cost money, share real, word varchar(20),
    name nvarchar(20), code char(5), exact varchar(9) COLLATE Latin1_General_CS_AS, nothing int, at datetime, day date,
    id uniqueidentifier, node hierarchyid, place geography";
const ROW: &str = "-7, 2, 1, 10.25, 10.0001, 0.1, 'Abc  ', N'Élan', 'ab', 'Abc', NULL, '2024-01-31T23:59:40', '2024-03-01',
    'ABCDEF00-0000-0000-0000-000000000001', '/1/-2.5/', geography::Point(47.5, -122.25, 4326)";

/// A computed column's expression, and its value for that row.
const VALUES: &[(&str, &str)] = &[
    ("n / small", "-3"),
    ("n % 4", "-3"),
    ("n / 2.0", "-3.500000"),
    ("small / 3.0", "0.666666"),
    ("price / 3", "3.416666"),
    ("price * price - 1", "104.0625"),
    ("cost / 3", "3.3333"),
    ("cost * cost", "100.0020"),
    ("yes + n", "-6"),
    ("n & 3 ^ 2", "3"),
    ("-n * '2'", "14"),
    ("CAST(price * -1.5 AS int)", "-15"),
    ("CAST(cost - 0.5 AS bit)", "true"),
    ("ROUND(price, 1) + CEILING(price) + FLOOR(price) + ABS(n)", "38.30"),
    ("word + code + '.'", "Abc  ab   ."),
    ("LEN(word) * 100 + LEN(code) * 10 + DATALENGTH(code)", "325"),
    ("'1' + CAST(nothing AS varchar)", "NULL"),
    ("CONCAT(name, nothing, '-', n, yes)", "Élan--71"),
    ("'INV' + RIGHT('0000' + CONVERT(varchar(4), small), 4)", "INV0002"),
    ("CAST(n * 100 AS varchar(2))", "*"),
    ("CAST(cost AS varchar) + ' ' + CAST(price AS varchar)", "10.00 10.25"),
    ("CAST(id AS char(36))", "ABCDEF00-0000-0000-0000-000000000001"),
    ("ISNULL(NULLIF(exact, 'Abc '), 'a text that is too long')", "a text th"),
    ("ISNULL(nothing, 2.9) + COALESCE(nothing, 2.9)", "4.9"),
    ("CASE word WHEN 'ABC' THEN 1 ELSE 0 END + CASE exact WHEN 'ABC' THEN 10 ELSE 0 END", "1"),
    ("IIF(yes = 0, 'no', UPPER(LEFT(word, 2)) + SUBSTRING(word, 0, 2))", "ABA"),
    ("CHARINDEX('B', word) * 10 + CHARINDEX('B', exact)", "20"),
    ("REPLACE(word, ' ', '_') + REPLICATE('x', small)", "Abc__xx"),
    ("DATEADD(month, 1, at)", "2024-02-29 23:59:40"),
    ("at + 1", "2024-02-01 23:59:40"),
    ("CAST(at AS smalldatetime)", "2024-02-01 00:00:00"),
    ("DATEDIFF(month, at, day) * 100 + DATEDIFF(day, at, day)", "230"),
    ("DATEADD(dd, DATEDIFF(dd, 0, at), 0)", "2024-01-31 00:00:00"),
    ("YEAR(day) + DATEPART(second, at)", "2064"),
    ("node.GetLevel()", "2"),
    (
        "node.ToString() + node.GetAncestor(1).ToString() + node.GetAncestor(2).ToString()",
        "/1/-2.5//1//",
    ),
    ("place.Lat - place.Long", "169.75"),
];

/// A check's condition, and whether it lets that row in.
const CONDITIONS: &[(&str, bool)] = &[
    ("yes = 1 AND yes <> 0 AND yes = 'true' AND yes > 0.5", true),
    ("yes = 2", false),
    ("share = 0.1", true),
    ("n BETWEEN -7 AND 0 AND n NOT IN (1, 2) AND NOT n > 0", true),
    ("nothing > 0", true),
    ("nothing IS NOT NULL", false),
    ("word = 'ABC' AND code IN ('x', 'AB ') AND word <> ''", true),
    ("name = N'éLAN'", true),
    ("name = N'Elan'", false),
    ("exact = 'abc'", false),
    ("word = 'abc' COLLATE Latin1_General_BIN", false),
    ("LEN(word) = 3", true),
    ("word LIKE 'a[a-c]_' AND code LIKE '%B' AND name LIKE '[a-z]%' AND name LIKE N'é%'", true),
    ("word LIKE N'abc'", false),
    ("code LIKE '[0-9]%'", false),
    ("word NOT LIKE '%[^a-z ]%' AND word NOT LIKE '.*' AND word NOT LIKE 'A!%' ESCAPE '!'", true),
    ("exact LIKE 'a%'", false),
    ("at < day AND at > '20240131' AND day < GETDATE() AND at > 0", true),
    ("at < CONVERT(datetime, CONVERT(varchar, day, 1), 1) - 31", false),
    ("id = 'abcdef00-0000-0000-0000-000000000001' AND place.STSrid = 4326 AND node <> '/'", true),
];

/// A column's type, its default, and a condition on the value `v` that it gives.
const DEFAULTS: &[(&str, &str, &str)] = &[
    ("bit", "((0))", "NOT v"),
    ("bit", "'True'", "v"),
    ("bit", "(CONVERT([bit],(1)))", "v"),
    ("int", "''", "v = 0"),
    ("int", "(-1.9)", "v = -1"),
    ("int", "NULL", "v IS NULL"),
    ("bigint", "(CONVERT([bigint],(0)))", "v = 0"),
    ("real", "0.0000000000000000e+000", "v = 0"),
    ("money", "$1.5", "v = 1.5"),
    ("varchar(9)", "(12)", "v = '12'"),
    ("nvarchar(9)", "N'it''s \\'", "v = 'it''s \\'"),
    ("nvarchar(40)", "(newid())", "v ~ '^[0-9A-F-]{36}$'"),
    ("nvarchar(128)", "(suser_sname())", "v = session_user"),
    ("varchar(10)", "(CONVERT([varchar](10),getdate(),(120)))", "v = current_date::text"),
    ("varchar(30)", "getdate()", "v ~ '^[A-Z][a-z]{2} [ 1-3]\\d \\d{4} [ 1]\\d:\\d\\d[AP]M$'"),
    ("varbinary(9)", "0x00FF", "v = '\\x00ff'"),
    ("uniqueidentifier", "'00000000-0000-0000-0000-000000000000'", "v::text LIKE '00000000-%'"),
    ("uniqueidentifier", "(newsequentialid())", "v IS NOT NULL"),
    ("datetime", "(0)", "v = '1900-01-01'"),
    ("datetime", "('')", "v = '1900-01-01'"),
    ("datetime", "CURRENT_TIMESTAMP", "abs(extract(epoch FROM v - localtimestamp)) < 60"),
    (
        "datetime",
        "(dateadd(day,(30),getutcdate()))",
        "round(extract(epoch FROM v - (now() AT TIME ZONE 'UTC')) / 3600) = 720",
    ),
    ("date", "(getdate())", "abs(v - current_date) <= 1"),
    ("time", "'4 PM'", "v = '16:00'"),
    ("datetime2", "'0001-01-01T00:00:00.000'", "v = '0001-01-01'"),
    ("datetime2", "'9999-12-31 23:59:59.9999999'", "v = '9999-12-31 23:59:59.999999'"),
    ("datetimeoffset", "(getutcdate())", "abs(extract(epoch FROM v - now())) < 60"),
    ("datetimeoffset", "(sysdatetimeoffset())", "abs(extract(epoch FROM v - now())) < 60"),
    ("xml", "'<a/>'", "v::text = '<a/>'"),
    ("hierarchyid", "hierarchyid::GetRoot()", "nlevel(v) = 0"),
    ("geography", "geography::Point(1, 2, 4326)", "ST_AsText(v) = 'POINT(2 1)'"),
];

fn numbered<T>(cases: &[T], text: impl Fn(usize, &T) -> String) -> String {
    cases.iter().enumerate().map(|(number, case)| text(number, case)).collect()
}

fn loaded<'a>(cluster: &'a Cluster, options: &[&str], script: &str) -> Loaded<'a> {
    let loaded = Loaded::empty(cluster).with(options, script);
    assert!(
        !loaded.messages.contains("left out") && !loaded.messages.contains("has no"),
        "{}{}",
        loaded.messages,
        loaded.script
    );
    loaded
}

fn check_with(cluster: &Cluster, options: &[&str]) {
    let mut wrong = Vec::new();
    let computed =
        numbered(VALUES, |number, (expression, _)| format!(", c{number} AS {expression}"));
    let values = loaded(
        cluster,
        options,
        &format!("CREATE TABLE t ({COLUMNS}{computed}) INSERT t VALUES ({ROW})"),
    );
    for (number, (expression, expected)) in VALUES.iter().enumerate() {
        let found = values.query(&format!("SELECT coalesce(c{number}::text, 'NULL') FROM t"));
        wrong.extend((found != *expected).then(|| format!("{expression} gives {found}")));
    }
    let checks = numbered(CONDITIONS, |number, (condition, _)| {
        format!(", CONSTRAINT k{number} CHECK ({condition})")
    });
    let checked = loaded(
        cluster,
        options,
        &format!("CREATE TABLE t ({COLUMNS}{checks}) INSERT t VALUES ({ROW})"),
    );
    for (number, (condition, holds)) in CONDITIONS.iter().enumerate() {
        let found = checked.query(&format!(
            "SELECT convalidated::text FROM pg_constraint WHERE conname = 'k{number}'"
        ));
        wrong.extend((found != holds.to_string()).then(|| format!("{condition} gives {found}")));
    }
    let tables = numbered(DEFAULTS, |number, (of, default, _)| {
        format!("CREATE TABLE t{number} (v {of} DEFAULT {default})\n")
    });
    let filled = loaded(cluster, options, &tables);
    for (number, (of, default, test)) in DEFAULTS.iter().enumerate() {
        let found = filled.query(&format!(
            "SET timezone = 'Asia/Tokyo'; INSERT INTO t{number} DEFAULT VALUES RETURNING {test}, v"
        ));
        wrong.extend(
            (!found.starts_with("t|")).then(|| format!("{of} DEFAULT {default} gives {found}")),
        );
    }
    assert!(wrong.is_empty(), "{options:?}: {wrong:#?}");
}

pub(crate) fn check() {
    let cluster = Cluster::start();
    check_with(&cluster, &[]);
    check_with(&cluster, &["--citext"]);
    let count = VALUES.len() + CONDITIONS.len() + DEFAULTS.len();
    println!("{count} expressions mean in PostgreSQL what they meant, with citext and without");
}
