//! The command line.

use clap::{Parser, Subcommand};

use crate::convert::ConvertArgs;
use crate::inspect::InspectArgs;
use crate::node::NodeArgs;
use crate::tables::TablesArgs;
use crate::values::{DecodeArgs, EncodeArgs};

/// Reads and writes SQL Server's geometry, geography, hierarchyid and Binary XML bytes.
#[derive(Parser)]
#[command(
    name = "sqltypes",
    version,
    after_help = "\
Examples:
  sqltypes decode geography 0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0
  sqltypes encode hierarchyid /1/2/
  sqltypes inspect hierarchyid 0x5B40
  sqltypes convert export.csv --column Place=geography -o places.geojson

Exit status: 0, or 1 for bad data, or 2 for a wrong call."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Turn the server's bytes into text or WKB
    #[command(after_help = "\
Examples:
  sqltypes decode geography 0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0 --to geojson
  sqltypes decode hierarchyid 0x5AC0 0x5B40
  sqltypes decode xml --file value.bin --pretty
  cut -f7 Address.csv | sqltypes decode geography")]
    Decode(DecodeArgs),
    /// Turn text or WKB into the server's bytes, as hex for T-SQL
    #[command(after_help = "\
Examples:
  sqltypes encode geography 'POINT (-122.25 47.5)'
  sqltypes encode geography --file county.geojson --reorient
  sqltypes encode hierarchyid /1/2/
  sqltypes encode xml '<a b=\"1\"/>'")]
    Encode(EncodeArgs),
    /// Show each field of a value, up to where a damaged one goes wrong
    #[command(
        after_help = "Example:\n  sqltypes inspect geography 0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0"
    )]
    Inspect(InspectArgs),
    /// Convert the columns of a whole export
    #[command(after_help = "\
Examples:
  sqltypes convert export.csv --column Place=geography -o places.geojson
  sqltypes convert staff.txt --column 4=hierarchyid --column 4=hierarchyid:level
  sqltypes convert lake.parquet --column shape=geometry --on-error skip --rejects bad.parquet -o out.parquet
  sqltypes convert places.csv --encode --column Place=geography --to tsv
  sqltypes convert shop.bacpac --to parquet -o shop/
  sqltypes convert shop.bacpac --to postgres | psql shop
  sqltypes convert shop.bak -o shop.gpkg
  sqltypes convert shop.bacpac --table Sites --select Name,Place --limit 5
  sqltypes convert sites.geojson --column geometry=geography --table dbo.Sites -o load.sql")]
    Convert(Box<ConvertArgs>),
    /// List a file's tables and columns, with their known or likely types
    #[command(
        after_help = "Examples:\n  sqltypes tables shop.bacpac --count\n  sqltypes tables shop.sql --json"
    )]
    Tables(TablesArgs),
    /// Work out hierarchyids, as the server's methods do
    #[command(after_help = "Example:\n  sqltypes node child /1/ /1/1/ /1/2/")]
    Node(NodeArgs),
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// The subcommand's name, if nothing names its input, so that it would read standard input.
    pub(crate) fn name_if_lacking_input(&self) -> Option<&'static str> {
        match self {
            Self::Decode(args) if args.lacks_input() => Some("decode"),
            Self::Encode(args) if args.lacks_input() => Some("encode"),
            Self::Inspect(args) if args.lacks_input() => Some("inspect"),
            Self::Convert(args) if args.lacks_input() => Some("convert"),
            Self::Tables(args) if args.lacks_input() => Some("tables"),
            _ => None,
        }
    }
}
