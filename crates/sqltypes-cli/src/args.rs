//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use sqltypes::binxml::{ReadOptions, TextOptions};
use sqltypes::spatial::Validity;
use sqltypes::{Decoder, Encoder, Format, SqlType};

use crate::convert_args::{ConvertArgs, ReadingFlags};
use crate::node::NodeArgs;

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
  sqltypes convert sites.geojson --column geometry=geography --table dbo.Sites -o load.sql")]
    Convert(Box<ConvertArgs>),
    /// List a file's tables and columns, with their known or likely types
    #[command(after_help = "Example:\n  sqltypes tables shop.bacpac")]
    Tables(TablesArgs),
    /// Work out hierarchyids, as the server's methods do
    #[command(after_help = "Example:\n  sqltypes node child /1/ /1/1/ /1/2/")]
    Node(NodeArgs),
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(crate) struct TablesArgs {
    /// Anything that `convert` reads; - is standard input
    #[arg(default_value = "-")]
    pub(crate) input: PathBuf,
    #[command(flatten)]
    pub(crate) reading: ReadingFlags,
}

#[derive(Args)]
pub(crate) struct DecodeArgs {
    /// geometry, geography, hierarchyid or xml
    #[arg(value_name = "TYPE")]
    pub(crate) sql_type: SqlType,
    /// Hex, base64, or bytes as Python, PostgreSQL or Node print them. With none, standard input has one a line
    #[arg(value_name = "VALUE", conflicts_with = "file")]
    pub(crate) values: Vec<String>,
    /// wkt (default), ewkt, wkb, ewkb, geojson, gml, svg, mssql-wkt, mssql-wkb, x, y, srid, validity; path (default),
    /// parent, level, ltree; xml
    #[arg(long, value_name = "FORMAT")]
    pub(crate) to: Option<Format>,
    /// Make each geography polygon the smaller side of its rings
    #[arg(long)]
    pub(crate) reorient: bool,
    #[command(flatten)]
    pub(crate) io: ValueIo,
    #[command(flatten)]
    pub(crate) flags: DecodeFlags,
}

#[derive(Args)]
pub(crate) struct EncodeArgs {
    /// geometry, geography, hierarchyid or xml
    #[arg(value_name = "TYPE")]
    pub(crate) sql_type: SqlType,
    /// WKT, hex WKB, GeoJSON, GML, a path or XML. With none, standard input has one a line
    #[arg(value_name = "TEXT", conflicts_with = "file")]
    pub(crate) values: Vec<String>,
    /// The input's format; needed only for ltree
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<Format>,
    /// Make each geography polygon the smaller side of its rings
    #[arg(long)]
    pub(crate) reorient: bool,
    #[command(flatten)]
    pub(crate) io: ValueIo,
    #[command(flatten)]
    pub(crate) flags: EncodeFlags,
}

#[derive(Args)]
pub(crate) struct InspectArgs {
    /// geometry, geography, hierarchyid or xml
    #[arg(value_name = "TYPE")]
    pub(crate) sql_type: SqlType,
    /// Hex, with or without 0x. With none, it is all of standard input
    #[arg(conflicts_with = "file")]
    pub(crate) value: Option<String>,
    /// Read the value from a file, raw or as text
    #[arg(long, value_name = "PATH")]
    pub(crate) file: Option<PathBuf>,
    /// The value is base64
    #[arg(long)]
    pub(crate) base64: bool,
}

#[derive(Args)]
pub(crate) struct ValueIo {
    /// Read one whole value from a file, raw or as text; - is standard input
    #[arg(long, value_name = "PATH")]
    pub(crate) file: Option<PathBuf>,
    /// The server's bytes are base64, not hex
    #[arg(long)]
    pub(crate) base64: bool,
    /// Read a JSON string or null a line, write {"ok": ...} or {"error": ...}, and go on after errors
    #[arg(long)]
    pub(crate) jsonl: bool,
    /// Write to a file, which appears whole or not at all
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Decoding")]
pub(crate) struct DecodeFlags {
    /// Drop Z and M
    #[arg(long = "2d")]
    xy_only: bool,
    /// Replace arcs with edges this close to them: metres for geography, else the data's unit
    #[arg(long, value_name = "TOLERANCE", value_parser = tolerance)]
    linearize: Option<f64>,
    /// Cut geography at the antimeridian and close it around the poles, for flat maps
    #[arg(long)]
    cut_antimeridian: bool,
    /// Indent XML, except mixed content
    #[arg(long)]
    pretty: bool,
    /// Write characters that XML forbids as references
    #[arg(long)]
    lenient: bool,
    /// Refuse all Binary XML that the specification forbids
    #[arg(long)]
    strict: bool,
    /// Refuse an XML fragment
    #[arg(long)]
    document: bool,
    /// Read XML's byte types as Analysis Services means them
    #[arg(long)]
    analysis_services: bool,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Encoding")]
pub(crate) struct EncodeFlags {
    /// The SRID [default: the input's, else 4326 for geography and 0 for geometry]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    srid: Option<i32>,
    /// Where the validity flag comes from [default: check]
    #[arg(long)]
    validity: Option<ValidityFlag>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ValidityFlag {
    Check,
    Valid,
    Invalid,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| *value > 0.0 && value.is_finite())
        .ok_or("expected a number above 0")
}

impl DecodeFlags {
    pub(crate) fn has_spatial(&self) -> bool {
        self.xy_only || self.linearize.is_some() || self.cut_antimeridian
    }

    pub(crate) fn has_xml(&self) -> bool {
        self.pretty || self.lenient || self.strict || self.document || self.analysis_services
    }

    pub(crate) fn apply(&self, decoder: Decoder) -> Decoder {
        let read = ReadOptions::new().strict(self.strict).document(self.document);
        let text = TextOptions::new()
            .pretty(self.pretty)
            .lenient(self.lenient)
            .analysis_services(self.analysis_services);
        let decoder = decoder
            .xy_only(self.xy_only)
            .cut_antimeridian(self.cut_antimeridian)
            .xml_options(read, text)
            .accept_text_xml(!self.strict);
        self.linearize.into_iter().fold(decoder, Decoder::linearize)
    }
}

impl EncodeFlags {
    pub(crate) fn has_any(&self) -> bool {
        self.srid.is_some() || self.validity.is_some()
    }

    pub(crate) fn apply(&self, encoder: Encoder) -> Encoder {
        let encoder = encoder.validity(match self.validity {
            None | Some(ValidityFlag::Check) => Validity::Check,
            Some(ValidityFlag::Valid) => Validity::Valid,
            Some(ValidityFlag::Invalid) => Validity::Invalid,
        });
        self.srid.into_iter().fold(encoder, Encoder::srid)
    }
}
