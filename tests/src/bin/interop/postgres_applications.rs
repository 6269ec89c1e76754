//! An application can run on a loaded database, and a load that fails leaves nothing.

use std::path::Path;
use std::sync::Arc;

use sqltypes_table::arrow_array::{ArrayRef, Date32Array, RecordBatch, TimestampMicrosecondArray};
use sqltypes_tests::command::sqltypes;

use crate::cluster::Cluster;
use crate::inputs::real_bacpacs;
use crate::loaded::Loaded;

const SHOP: &str = "
    CREATE SEQUENCE dbo.Numbers AS int START WITH 100 INCREMENT BY 10
    CREATE SEQUENCE Spare START WITH 7
    CREATE TABLE dbo.Orders (Id int IDENTITY PRIMARY KEY, Number int NOT NULL DEFAULT NEXT VALUE FOR Numbers,
        Buyer int, Size int, Note nvarchar(max), Twice AS Size * 2, Version rowversion)
    CREATE TABLE DBO.Buyers (Id int PRIMARY KEY, Mail char(9) UNIQUE, Last int REFERENCES Orders, Nick varchar(9))
    CREATE TABLE Lines (OrderId int NOT NULL REFERENCES dbo.Orders (Id))
    INSERT Orders (Buyer, Size) VALUES (1, -1), (1, 4)
    INSERT Buyers VALUES (1, 'A@x', 2, NULL)
    INSERT Lines VALUES (1)
    ALTER TABLE Orders ADD FOREIGN KEY (Buyer) REFERENCES Buyers
    ALTER TABLE Orders WITH NOCHECK ADD CONSTRAINT Untrusted CHECK (Size > -5)
    ALTER TABLE Orders ADD CONSTRAINT Disabled CHECK (Size > 100)
    ALTER TABLE Orders NOCHECK CONSTRAINT Disabled
    CREATE INDEX BySize ON Orders (Size DESC, Twice) INCLUDE (Number, Note) WHERE Size > 0
    CREATE UNIQUE INDEX ByNick ON Buyers (Nick) WHERE Nick IS NOT NULL";

const TABLE_COUNT: &str =
    "SELECT count(*) FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')";

fn definitions_hold(cluster: &Cluster) {
    let shop = Loaded::empty(cluster).with(&[], SHOP);
    let added = r#"INSERT INTO dbo."Orders" ("Size") VALUES (5) RETURNING "Id", "Number", "Twice", length("Version")"#;
    assert_eq!(shop.query(added), "3|120|10|8");
    assert_eq!(shop.query(r#"SELECT nextval('dbo."Spare"')"#), "7");
    shop.refuses(r#"INSERT INTO dbo."Orders" ("Size") VALUES (-9)"#, "Untrusted");
    assert_eq!(shop.query("SELECT conname, convalidated FROM pg_constraint WHERE conname IN ('Untrusted', 'Disabled')"), "Untrusted|f");
    let index = shop.query("SELECT indexdef FROM pg_indexes WHERE indexname = 'BySize'");
    assert!(
        index.ends_with(r#"("Size" DESC, "Twice") INCLUDE ("Number") WHERE ("Size" > 0)"#),
        "{index}"
    );
    shop.query(r#"INSERT INTO dbo."Buyers" VALUES (2, NULL, NULL, NULL), (3, 'b', NULL, 'n')"#);
    shop.refuses(r#"INSERT INTO dbo."Buyers" VALUES (4, NULL, NULL, NULL)"#, "duplicate key");
    shop.refuses(r#"INSERT INTO dbo."Buyers" VALUES (4, 'c', NULL, 'n')"#, "ByNick");
    let keys_only = Loaded::empty(cluster).with(&["--keys-only"], SHOP);
    keys_only.refuses(r#"INSERT INTO dbo."Orders" ("Size") VALUES (5)"#, "not-null");
}

fn choices_hold(cluster: &Cluster) {
    let names = ["--lower-case", "--rename-schema=dbo=public", "--citext"];
    let empty = Loaded::empty(cluster).with(&[&names[..], &["--limit=0"]].concat(), SHOP);
    assert_eq!(empty.query("SELECT count(*) FROM orders"), "0");
    let filled = empty.with(&[&names[..], &["--data-only"]].concat(), SHOP);
    assert_eq!(filled.query("SELECT last FROM buyers WHERE mail = 'a@X'"), "2");
    assert_eq!(filled.query("INSERT INTO orders (size) VALUES (5) RETURNING id, number"), "3|120");
    assert_eq!(filled.query("SELECT count(*) FROM pg_constraint WHERE condeferrable"), "0");
    filled.refuses("INSERT INTO buyers VALUES (2, 'a@X')", "duplicate key");
    filled.refuses("INSERT INTO buyers VALUES (2, 'ten letters')", "check constraint");
    let two = Loaded::empty(cluster).with(&["--table=Lines", "--table=Orders"], SHOP);
    assert_eq!(two.query(TABLE_COUNT), "2");
    two.refuses(r#"INSERT INTO dbo."Lines" VALUES (9)"#, "foreign key");
}

fn failed_loads_leave_nothing(cluster: &Cluster) {
    let whole = sqltypes(&["convert", "--to=postgres"], SHOP).ok();
    let bad_row = "CREATE TABLE a (n int) INSERT a VALUES (1) CREATE TABLE b (g geometry) INSERT b VALUES (NULL), (0x00)";
    let stopped = sqltypes(&["convert", "--to=postgres"], bad_row);
    assert_eq!(stopped.code, Some(1));
    let rows = whole.find("FROM stdin;\n").expect("a COPY");
    let cut_at = [
        rows + 15,
        whole.find("\\.\n").expect("its end") + 3,
        whole.find("DROP PROCEDURE").expect("the end"),
    ];
    let scripts = cut_at.map(|end| &whole[..end]).into_iter().chain([stopped.out.as_str()]);
    let database = Loaded::empty(cluster);
    for (script, option) in scripts.flat_map(|script| [(script, "-q"), (script, "-1")]) {
        let ran =
            cluster.psql(&["-d", "loaded", "-v", "ON_ERROR_STOP=0", option, "-f", "-"], script);
        assert_eq!(
            (ran.code, database.query(TABLE_COUNT).as_str()),
            (Some(3), "0"),
            "{option}: {}",
            ran.err
        );
    }
    // An error that says nothing about the rows must not be taken for a key that does not hold.
    database.query(r#"CREATE SCHEMA dbo; CREATE TABLE dbo."Buyers_pkey" ()"#);
    database.refuses(&whole, "already exists");
}

/// With its usual settings, PostgreSQL has locks for these tables, but not for their keys as well.
fn running_out_of_locks_fails(cluster: &Cluster) {
    let columns: Vec<_> = (0..20).map(|number| format!("c{number} int NOT NULL UNIQUE")).collect();
    let table = |number| format!("CREATE TABLE t{number} ({})\n", columns.join(", "));
    let ran = sqltypes(&["convert", "--to=postgres"], (0..1000).map(table).collect::<String>());
    assert!(ran.err.contains("max_locks_per_transaction"), "{}", ran.err);
    let database = Loaded::empty(cluster);
    let load = database.run(&ran.out);
    assert_eq!(load.code, Some(3));
    assert!(
        load.err.contains("out of shared memory") && load.err.contains("attempt"),
        "{}",
        load.err
    );
    assert_eq!(database.query(TABLE_COUNT), "0");
}

fn wide_rows_are_foreseen(cluster: &Cluster) {
    for (count, fits) in [(500, true), (515, false)] {
        let columns: Vec<_> = (0..count)
            .map(|number| format!("c{number} uniqueidentifier DEFAULT NEWID()"))
            .collect();
        let ran = sqltypes(
            &["convert", "--to=postgres"],
            format!("CREATE TABLE t ({}) INSERT t DEFAULT VALUES", columns.join(", ")),
        );
        assert_eq!(ran.err.contains("too wide for a page"), !fits, "{count}");
        assert_eq!(Loaded::empty(cluster).run(&ran.out).code == Some(0), fits, "{count}");
    }
}

/// The days are 1 January of 1 BC, 44 BC and 10000, counted from 1970 as Arrow does.
fn far_years_are_read(cluster: &Cluster) {
    let days = [-719_528, -735_233, 2_932_897];
    let moments = TimestampMicrosecondArray::from_iter_values(
        days.map(|day| i64::from(day) * 86_400_000_000),
    );
    let columns: [(_, ArrayRef); 3] = [
        ("day", Arc::new(Date32Array::from(days.to_vec()))),
        ("local", Arc::new(moments.clone())),
        ("zoned", Arc::new(moments.with_timezone("UTC"))),
    ];
    let batch = RecordBatch::try_from_iter(columns).expect("a batch");
    let file = tempfile::NamedTempFile::new().expect("a scratch file");
    let mut writer = parquet::arrow::ArrowWriter::try_new(file.as_file(), batch.schema(), None)
        .expect("a writer");
    writer.write(&batch).and_then(|()| writer.close()).expect("room for it");
    let loaded = Loaded::empty(cluster).with(&[&file.path().display().to_string(), "--into=t"], "");
    let found = loaded.query("SELECT day, local = day AND zoned AT TIME ZONE 'UTC' = local FROM t");
    assert_eq!(found, "0001-01-01 BC|t\n0044-01-01 BC|t\n10000-01-01|t");
}

pub(crate) fn check_own_cases() {
    let cluster = Cluster::start();
    definitions_hold(&cluster);
    choices_hold(&cluster);
    failed_loads_leave_nothing(&cluster);
    running_out_of_locks_fails(&cluster);
    wide_rows_are_foreseen(&cluster);
    far_years_are_read(&cluster);
    println!("PostgreSQL keeps our definitions and choices, and a failed load leaves nothing");
}

/// How many defaults, checks and indexes the input has, and how many of those the script leaves out.
fn counts(input: &Path, loaded: &Loaded<'_>) -> (usize, usize) {
    let listed: serde_json::Value =
        sqltypes(&["tables", "--json", &input.display().to_string()], "")
            .ok()
            .parse()
            .expect("JSON");
    let tables = listed.as_array().expect("a list");
    let all = |key: &str| {
        tables.iter().flat_map(|table| table[key].as_array().expect("a list")).collect::<Vec<_>>()
    };
    let defaults = all("columns").iter().filter(|column| column["default"].is_string()).count();
    let checks = all("checks").len();
    let left_out = |what: &str| {
        loaded
            .script
            .lines()
            .filter(|line| line.starts_with(&format!("-- The {what} ")) && line.ends_with(':'))
            .count()
    };
    let found_checks = loaded.query("SELECT count(*) FROM pg_constraint WHERE contype = 'c' AND conrelid <> 0 AND conname NOT LIKE 'spatial%'");
    assert_eq!(found_checks, (checks - left_out("check")).to_string(), "{}", input.display());
    let found_defaults = "SELECT count(*) FROM pg_attribute WHERE atthasdef AND attgenerated = '' AND atttypid <> 'bytea'::regtype";
    assert_eq!(
        loaded.query(found_defaults),
        (defaults - left_out("default")).to_string(),
        "{}",
        input.display()
    );
    let found_indexes = loaded.query("SELECT indexname FROM pg_indexes");
    let lacks = |index: &&&serde_json::Value| {
        let name = index["name"].as_str().expect("a name");
        !found_indexes.contains(name.get(..63).unwrap_or(name))
    };
    assert!(
        all("indexes").iter().filter(lacks).count() <= left_out("index"),
        "{}",
        input.display()
    );
    (
        defaults + checks + all("indexes").len(),
        left_out("default") + left_out("check") + left_out("index"),
    )
}

fn adventure_works_runs(loaded: &Loaded<'_>) {
    let totals = r#"SELECT sum("LineTotal"), bool_and("LineTotal" = round("UnitPrice" * (1 - "UnitPriceDiscount") * "OrderQty", 6))
        FROM "SalesLT"."SalesOrderDetail""#;
    assert!(loaded.query(totals).ends_with("|t"));
    let due = r#"SELECT count(*) FROM "SalesLT"."SalesOrderHeader"
        WHERE "TotalDue" = "SubTotal" + "TaxAmt" + "Freight" AND "SalesOrderNumber" = 'SO' || "SalesOrderID""#;
    assert_eq!(loaded.query(due), "32");
    let order = |days: i32| {
        format!(
            r#"INSERT INTO "SalesLT"."SalesOrderHeader" ("DueDate", "CustomerID", "ShipMethod")
            VALUES (localtimestamp + interval '{days} days', 1, 'post') RETURNING "Status", "OnlineOrderFlag", "TotalDue";"#
        )
    };
    assert_eq!(loaded.query(&order(7)), "1|t|0.0000");
    loaded.refuses(&order(-7), "CK_SalesOrderHeader_DueDate");
}

fn northwind_runs(loaded: &Loaded<'_>) {
    let product = r#"INSERT INTO dbo."Products" ("ProductName") VALUES ('Tea') RETURNING "ProductID", "UnitPrice", "Discontinued""#;
    assert_eq!(loaded.query(product), "78|0.0000|f");
    loaded.refuses(r#"UPDATE dbo."Order Details" SET "Discount" = 1.5"#, "CK_Discount");
    loaded.refuses(r#"UPDATE dbo."Employees" SET "BirthDate" = '9000-01-01'"#, "CK_Birthdate");
}

pub(crate) fn check_real_files(shared: &Path) {
    let cluster = Cluster::start();
    let backups = [
        "AdventureWorksLT2025.bak",
        "NORTHWND.MDF.gz",
        "Northwind-2005.bak.gz",
        "Northwind-altered.bak.gz",
    ];
    let backups = backups.map(|name| shared.join("exports/public/backups").join(name));
    let (mut total, mut left_out) = (0, 0);
    for input in real_bacpacs(shared).iter().chain(&backups) {
        let loaded = Loaded::from(&cluster, input);
        assert!(!loaded.messages.contains("WARNING"), "{}", loaded.messages);
        let own = counts(input, &loaded);
        (total, left_out) = (total + own.0, left_out + own.1);
        match input.file_name().expect("a name").to_string_lossy().to_lowercase() {
            name if name.starts_with("adventureworks") => adventure_works_runs(&loaded),
            name if name.starts_with("northw") && !name.contains("altered") => {
                northwind_runs(&loaded)
            }
            _ => {}
        }
    }
    assert!(20 * left_out <= total, "{left_out} of {total} are left out");
    println!(
        "{} of the {total} defaults, checks and indexes of real databases arrive in PostgreSQL",
        total - left_out
    );
}
