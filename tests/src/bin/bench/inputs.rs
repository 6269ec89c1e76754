//! A table of addresses, in each form that the command is timed on.

use std::fs::{self, File};
use std::path::PathBuf;

use serde_json::{Map, Value};
use sqltypes::Geography;
use sqltypes_tests::command::sqltypes;
use sqltypes_tests::vectors::to_hex;

use crate::Setting;

pub(crate) const ADDRESSES: usize = 19_614;
const COLUMNS: [(&str, &str); 9] = [
    ("AddressID", "[int]"),
    ("AddressLine1", "[nvarchar](60)"),
    ("AddressLine2", "[nvarchar](60)"),
    ("City", "[nvarchar](30)"),
    ("StateProvinceID", "[int]"),
    ("PostalCode", "[nvarchar](15)"),
    ("SpatialLocation", "[geography]"),
    ("rowguid", "[uniqueidentifier]"),
    ("ModifiedDate", "[datetime]"),
];

/// AdventureWorks' addresses, or a table like it.
pub(crate) fn addresses(setting: &Setting) -> String {
    if let Some(shared) = &setting.shared {
        return fs::read_to_string(shared.join("exports/public/Address.csv"))
            .expect("the public export");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let row = |id: usize| {
        let point = Geography::from_xy(random.f64() * 360.0 - 180.0, random.f64() * 180.0 - 90.0)
            .expect("a place");
        let hex = to_hex(point.as_bytes());
        let key = random.u128(..);
        format!(
            "{id}\t{id} Main Street\t\tTown\t79\t98011\t{hex}\t{key:036X}\t2020-01-01 00:00:00.000\n"
        )
    };
    (1..=ADDRESSES).map(row).collect()
}

/// A file with the addresses so many times over. `csv` has every field in quotes.
pub(crate) fn file(setting: &Setting, form: &str, times: usize) -> PathBuf {
    let path = setting.scratch.join(format!("in.{form}"));
    let table = addresses(setting);
    let rows =
        |spell: fn(&str) -> String| table.lines().map(spell).collect::<String>().repeat(times);
    let text = match form {
        "tsv" => table.repeat(times),
        "csv" => rows(|row| format!("\"{}\"\r\n", row.replace('"', "\"\"").replace('\t', "\",\""))),
        "jsonl" => rows(object),
        "sql" => create_table() + &rows(|row| insert(row, false)),
        "shuffled.sql" => create_table() + &rows(|row| insert(row, true)),
        "parquet" => {
            let [from, to] =
                [file(setting, "tsv", times), path.clone()].map(|it| it.display().to_string());
            sqltypes(&["convert", &from, "-c", "7=keep", "-o", &to], "").ok();
            return path;
        }
        _ => {
            let (model, part) = crate::bacpac::address_table(setting);
            let parts = vec![("dbo.Address", &part[..]); times];
            sqltypes_tests::bacpac::write(File::create(&path).expect("room for it"), &model, parts);
            return path;
        }
    };
    fs::write(&path, text).expect("room for it");
    path
}

fn object(row: &str) -> String {
    let members = COLUMNS
        .iter()
        .zip(row.split('\t'))
        .map(|((name, _), field)| ((*name).into(), field.into()));
    format!("{}\n", Value::from(members.collect::<Map<_, _>>()))
}

fn create_table() -> String {
    let columns = COLUMNS.map(|(name, type_name)| format!("\t[{name}] {type_name} NULL"));
    format!("CREATE TABLE [Person].[Address](\r\n{}\r\n)\r\nGO\r\n", columns.join(",\r\n"))
}

/// As SSMS's Generate Scripts writes a row, or with its columns in an order of its own.
fn insert(row: &str, is_shuffled: bool) -> String {
    let literal = |(field, (_, type_name)): (&str, (&str, &str))| match type_name {
        _ if field.is_empty() => "NULL".into(),
        "[int]" => field.into(),
        "[geography]" => format!("0x{field}"),
        "[datetime]" => format!("CAST(N'{}' AS DateTime)", field.replace(' ', "T")),
        _ => format!("N'{}'", field.replace('\'', "''")),
    };
    let mut cells: Vec<_> = row.split('\t').zip(COLUMNS).collect();
    if is_shuffled {
        fastrand::Rng::with_seed(cells[0].0.parse().expect("an id")).shuffle(&mut cells);
    }
    let names: Vec<_> = cells.iter().map(|(_, (name, _))| format!("[{name}]")).collect();
    let values: Vec<_> = cells.into_iter().map(literal).collect();
    format!(
        "INSERT [Person].[Address] ({}) VALUES ({})\r\nGO\r\n",
        names.join(", "),
        values.join(", ")
    )
}
