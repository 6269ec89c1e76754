//! `convert`: a whole table from one file to another.
//!
//! The start of the input settles how it is read (`table`) and what becomes of each column
//! (`plan`). The rest is cut into pieces, which workers turn into `Batch`es for the `sink`.

mod args;
mod cell;
mod detect;
mod from_parquet;
mod from_text;
mod geoparquet;
mod parallel;
mod plan;
mod render;
mod sink;
mod table;
mod tally;

use std::fs::File;
use std::io::{self, Read};

pub(crate) use self::args::ConvertArgs;
use self::args::Target;
use crate::failure::{Failure, Result};
use crate::output::{Output, is_dash};
use crate::text_input::open;

/// What all parts of a run need to know.
struct Job<'a> {
    args: &'a ConvertArgs,
    target: Target,
    /// The input's name, for messages.
    name: String,
    /// Its size, if it is a file.
    size: Option<u64>,
}

/// Where the rows go, and the bad ones.
struct Outputs {
    rows: Output,
    rejects: Option<Output>,
}

pub(crate) fn run(args: &ConvertArgs) -> Result<()> {
    let target = args.target()?;
    match args.encode {
        true if target == Target::Geojson => {
            return Err(Failure::usage("--encode cannot write GeoJSON"));
        }
        true if args.decoding.has_spatial() || args.decoding.has_xml() => {
            return Err(Failure::usage("the options for decoding do not go with --encode"));
        }
        false if args.encoding.has_any() => {
            return Err(Failure::usage("--srid and --validity need --encode"));
        }
        _ => {}
    }
    let (mut source, name) = open(&args.input)?;
    let size = std::fs::metadata(&args.input)
        .ok()
        .filter(|it| it.is_file() && !is_dash(&args.input))
        .map(|it| it.len());
    let job = Job { args, target, name, size };
    let outputs = create_outputs(args)?;

    let mut start = Vec::new();
    source
        .by_ref()
        .take(4)
        .read_to_end(&mut start)
        .map_err(|error| Failure::from(error).at(&job.name))?;
    let refuse = |what: &str| Err(Failure::data(what).at(&job.name));
    match start[..] {
        [b'P', b'A', b'R', b'1'] if size.is_some() => {
            from_parquet::convert(&job, File::open(&args.input)?, outputs)
        }
        [b'P', b'A', b'R', b'1'] => {
            // Parquet is read from its end.
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut start.chain(source), &mut copy)?;
            from_parquet::convert(&job, copy, outputs)
        }
        [b'P', b'K', 3, 4] | [0xD0, 0xCF, 0x11, 0xE0] => {
            refuse("this is an Excel workbook or a zip archive; save the table as CSV")
        }
        [0x1F, 0x8B, ..] => refuse("this is gzip; pipe it through `gzip -dc`"),
        _ => from_text::convert(&job, start.chain(source), outputs),
    }
}

fn create_outputs(args: &ConvertArgs) -> Result<Outputs> {
    let create = |path| Output::create(path, Some(&args.input));
    let rows = create(args.output.as_deref())?;
    let Some(rejects) = args.rejects.as_deref() else { return Ok(Outputs { rows, rejects: None }) };
    let rejects = create(Some(rejects))?;
    if rows.collides_with(&rejects) {
        return Err(Failure::usage("the rejects and the output cannot be the same file"));
    }
    Ok(Outputs { rows, rejects: Some(rejects) })
}

/// Converts text that is not in a file, for the fuzz target.
pub(crate) fn in_memory(args: &ConvertArgs, input: &[u8], rows: Output) -> Result<()> {
    let job = Job { args, target: args.target()?, name: "input".into(), size: None };
    from_text::convert(&job, input, Outputs { rows, rejects: None })
}
