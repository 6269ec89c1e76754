//! The file of rows that have errors. It is in the input's own form where that can be written.

use std::io::Write;

use sqltypes::{Error, Result};

use crate::batch::Batch;
use crate::output::OutputFile;
use crate::sink::delimited::Delimited;
#[cfg(feature = "parquet")]
use crate::sink::parquet::ParquetOutput;
use crate::source::{Original, Source};

pub(crate) enum Rejects {
    /// With the header, until that has been written.
    Text(OutputFile<'static>, Option<String>),
    Csv(OutputFile<'static>, Delimited),
    #[cfg(feature = "parquet")]
    Parquet(Box<ParquetOutput<'static>>),
}

impl Rejects {
    pub(crate) fn new(mut out: OutputFile<'static>, source: &Source) -> Result<Self> {
        Ok(match &source.original {
            Original::Text(header) => Self::Text(out, Some(header.clone())),
            #[cfg(feature = "parquet")]
            Original::Parquet => Self::Parquet(Box::new(ParquetOutput::new(
                out,
                source.fields.clone(),
                1.try_into().ok(),
            )?)),
            _ => {
                let csv = Delimited::plain(source.fields.len());
                out.write_all(&csv.header(source.fields.iter().map(|it| it.name())))
                    .map_err(Error::io)?;
                Self::Csv(out, csv)
            }
        })
    }

    pub(crate) fn write(&mut self, batch: &Batch) -> Result<()> {
        match self {
            Self::Text(out, header) => {
                let mark = if matches!(batch.encoding, Some((_, true))) { "\u{FEFF}" } else { "" };
                let mut text =
                    header.take().map(|header| mark.to_owned() + &header).unwrap_or_default();
                let mut faults = batch.faults.iter().peekable();
                for row in 0..=batch.rows {
                    text.extend(
                        std::iter::from_fn(|| faults.next_if(|it| it.before <= row))
                            .map(|it| &*it.original),
                    );
                    text.extend(
                        batch
                            .originals
                            .as_ref()
                            .filter(|_| row < batch.rows)
                            .map(|it| it.text(row)),
                    );
                }
                let bytes =
                    batch.encoding.map_or(text.as_bytes().into(), |(page, _)| page.encode(&text));
                out.write_all(&bytes).map_err(Error::io)
            }
            Self::Csv(out, csv) => {
                out.write_all(&csv.render(&batch.cells()?, batch)).map_err(Error::io)
            }
            #[cfg(feature = "parquet")]
            Self::Parquet(out) => out.write(batch.arrays(out.fields())?),
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        match self {
            Self::Text(out, _) | Self::Csv(out, _) => out.finish(),
            #[cfg(feature = "parquet")]
            Self::Parquet(out) => out.finish(Vec::new())?.finish(),
        }
    }
}
