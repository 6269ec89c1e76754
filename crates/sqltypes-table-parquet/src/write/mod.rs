//! Parquet, with its spatial columns as GeoParquet.

mod crs;
pub(crate) mod file;
mod geoparquet;
mod row_group;

use arrow_array::RecordBatch;
use sqltypes::{Format, Result, SqlType};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::needs::Needs;
use sqltypes_table_batch::record_batches::RecordBatches;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::Schema;
use sqltypes_table_batch::sink::{Render, Sink};

use self::file::ParquetFile;
use self::geoparquet::Extent;

pub struct Parquet<'a> {
    threads: usize,
    reporter: Reporter,
    /// The output, until the table's columns are known.
    out: Option<OutputFile<'a>>,
    table: Option<(Schema, ParquetFile<'a>)>,
    /// For each column, what holds for its shapes so far.
    extents: Vec<Extent>,
}

impl<'a> Parquet<'a> {
    pub fn new(out: OutputFile<'a>, threads: usize, reporter: Reporter) -> Self {
        Self { threads, reporter, out: Some(out), table: None, extents: Vec::new() }
    }
}

const ONE_TABLE: &str = "a Parquet file gets exactly one table";

impl<'a> Sink<'a> for Parquet<'a> {
    type Renderer = DescribedBatches;

    fn needs(&self) -> Needs {
        Needs { name: "GeoParquet", shape_format: Format::Wkb, ..RecordBatches::NEEDS }
    }

    fn start(&mut self, schema: &Schema) -> Result<DescribedBatches> {
        let mut fields = schema.fields();
        for (field, column) in fields.iter_mut().zip(&schema.columns) {
            if column.conversion.is_some() {
                // In Parquet the `geo` key says what GeoArrow's annotation would.
                field.arrow.metadata_mut().clear();
            }
        }
        let out = self.out.take().expect(ONE_TABLE);
        let shapes = schema.columns.iter().filter(|column| column.format() == Some(Format::Wkb));
        let shapes: Vec<String> = shapes.map(|column| column.field.name().into()).collect();
        let file = ParquetFile::new(out, fields.clone(), &shapes, self.threads)?;
        self.table = Some((schema.clone(), file));
        self.extents = vec![Extent::default(); fields.len()];
        Ok(DescribedBatches(RecordBatches::new(fields)))
    }

    fn write(&mut self, (batch, extents): (RecordBatch, Vec<(usize, Extent)>)) -> Result<()> {
        for (column, extent) in extents {
            self.extents[column].merge(&extent);
        }
        self.table.as_mut().expect(ONE_TABLE).1.write(&batch)
    }

    fn finish(self) -> Result<OutputFile<'a>> {
        let (schema, file) = self.table.expect(ONE_TABLE);
        let mut entries = Vec::new();
        for (column, extent) in schema.columns.iter().zip(&self.extents) {
            let Some(conversion) = column.conversion.filter(|it| it.format == Some(Format::Wkb))
            else {
                continue;
            };
            let name = column.field.name();
            let warn = |notice| self.reporter.tell(&schema.table.about_column(name, notice));
            entries
                .push((name.into(), extent.entry(conversion.sql_type == SqlType::Geography, warn)));
        }
        file.finish(entries)
    }
}

/// Makes record batches, each with the extent of its columns of shapes.
pub struct DescribedBatches(RecordBatches);

impl Render for DescribedBatches {
    type Rows = (RecordBatch, Vec<(usize, Extent)>);

    fn render(&self, batch: &mut Batch) -> Result<Self::Rows> {
        let extents =
            batch.shapes.iter().map(|(column, shapes)| (*column, Extent::of(shapes))).collect();
        Ok((self.0.render(batch)?, extents))
    }
}
