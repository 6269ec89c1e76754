//! Random awkward tables come back cell for cell through each pair of forms.

use std::io::Cursor;

use fastrand::Rng;
use sqltypes_table::arrow_array::cast::AsArray;
use sqltypes_table::arrow_schema::{DataType, TimeUnit};
use sqltypes_table::{Form, Input, Options, Output, Reader, convert};

const FORMS: [Form; 6] =
    [Form::Csv, Form::Tsv, Form::JsonLines, Form::GeoJson, Form::Parquet, Form::Sql];
const SHAPES: &str = "geometry";
const NAMES: [&str; 7] = ["Name", "a", "Straße", "2024", "Unit price", "say \"hi\"", "x]y"];

/// Text that a guess could take for something else: a rule, a footer, a title, a separator or NULL.
#[rustfmt::skip]
const PARTS: [&str; 30] = [
    "Ash", "Birch", "5", "007", "", " ", "NULL", "-", "-----", "--+--", "|", ",", ";", "\t", "\"", "'", "\n", "\r\n",
    "\n\n", "(3 rows affected)", "(see note 3)", "sep=;", "GO", "$(x)", "\\", "{", "[", "é😀", "/*", "&|",
];

#[derive(Clone, Debug, PartialEq)]
struct Table {
    names: Vec<String>,
    rows: Vec<Vec<Option<String>>>,
}

impl Table {
    fn random(random: &mut Rng) -> Self {
        let mut names = NAMES.map(String::from).to_vec();
        random.shuffle(&mut names);
        names.truncate(random.usize(1..=4));
        let mut rows = Vec::new();
        for _ in 0..random.usize(1..=6) {
            let mut text =
                || (0..random.usize(1..=3)).map(|_| PARTS[random.usize(..PARTS.len())]).collect();
            rows.push(names.iter().map(|_| Some(text())).collect::<Vec<_>>());
        }
        if random.bool() {
            names.push(SHAPES.into());
            for row in &mut rows {
                row.push(Some(format!("POINT ({} 2)", random.u8(..90))));
            }
        }
        Self { names, rows }
    }

    fn has_shapes(&self) -> bool {
        self.names.iter().any(|name| name == SHAPES)
    }

    /// Writes it with the csv crate. An empty text that gets no quotes becomes NULL in the table too.
    fn write_with_csv_crate(&mut self, random: &mut Rng) -> Vec<u8> {
        let quotes_all = random.bool();
        let mut writer = csv::WriterBuilder::new()
            .delimiter(random.choice(*b",;\t").unwrap())
            .terminator(if random.bool() {
                csv::Terminator::CRLF
            } else {
                csv::Terminator::Any(b'\n')
            })
            .quote_style(if quotes_all {
                csv::QuoteStyle::Always
            } else {
                csv::QuoteStyle::Necessary
            })
            .from_writer(Vec::new());
        writer.write_record(&self.names).unwrap();
        for row in &mut self.rows {
            writer.write_record(row.iter().flatten()).unwrap();
            if !quotes_all && row.len() > 1 {
                row.iter_mut().for_each(|cell| drop(cell.take_if(|text| text.is_empty())));
            }
        }
        writer.into_inner().unwrap()
    }

    /// No option names the separator or the quotes, which are left to the guesses.
    fn options(&self, form: Form, shape_request: &str) -> Options {
        let mut options = Options::new().threads(1.try_into().unwrap());
        if matches!(form, Form::Csv | Form::Tsv) {
            options = options.header(true).null("");
        }
        if self.has_shapes() {
            options = options.column(format!("{SHAPES}={shape_request}").parse().unwrap());
        }
        options
    }

    fn converted(&self, bytes: &[u8], from: Form, to: Form) -> Vec<u8> {
        let mut output = Vec::new();
        let options = self.options(from, "geography");
        let options =
            if to == Form::Sql && from != Form::Sql { options.table("T") } else { options };
        let result = convert(input(bytes, from), Output::stream(&mut output), to, &options);
        result.unwrap_or_else(|error| panic!("{error}: {:?}", String::from_utf8_lossy(bytes)));
        output
    }

    fn read_back(&self, bytes: &[u8], form: Form) -> Self {
        let reader =
            Reader::open(input(bytes, form), &self.options(form, "geography:wkt")).unwrap();
        let names = reader.schema().fields().iter().map(|field| field.name().clone()).collect();
        let mut rows = Vec::new();
        for batch in reader {
            let batch = batch
                .unwrap_or_else(|error| panic!("{error}: {:?}", String::from_utf8_lossy(bytes)));
            let columns: Vec<Vec<_>> =
                batch.columns().iter().map(|it| it.as_string::<i32>().iter().collect()).collect();
            for row in 0..batch.num_rows() {
                rows.push(columns.iter().map(|column| column[row].map(String::from)).collect());
            }
        }
        Self { names, rows }
    }
}

fn input(bytes: &[u8], form: Form) -> Input {
    Input::stream(
        Cursor::new(bytes.to_vec()),
        if form == Form::Sql { "table.sql" } else { "table" },
    )
}

#[test]
fn what_the_csv_crate_writes_is_read_cell_for_cell() {
    let mut random = Rng::with_seed(25);
    for _ in 0..4000 {
        let mut table = Table::random(&mut random);
        let csv = table.write_with_csv_crate(&mut random);
        assert_eq!(table.read_back(&csv, Form::Csv), table, "{:?}", String::from_utf8_lossy(&csv));
    }
}

#[test]
fn each_pair_of_forms_keeps_every_cell() {
    let mut random = Rng::with_seed(26);
    for _ in 0..60 {
        let mut table = Table::random(&mut random);
        let csv = table.write_with_csv_crate(&mut random);
        let forms = FORMS.into_iter().filter(|form| *form != Form::GeoJson || table.has_shapes());
        for first in forms.clone() {
            let between = table.converted(&csv, Form::Csv, first);
            for second in forms.clone() {
                let last = table.converted(&between, first, second);
                let shown = String::from_utf8_lossy(&last);
                assert_eq!(
                    table.read_back(&last, second),
                    table,
                    "{first:?} to {second:?}: {shown:?}"
                );
            }
        }
    }
}

#[test]
fn a_scripts_columns_get_the_arrow_types_of_their_declarations() {
    let script = "CREATE TABLE T (a int, b time, c datetime2, d real, e bit)
        INSERT T VALUES (1, '10:00', '2020-01-02T03:04:05.1234567', 0.5, 1)";
    let mut reader = Reader::open(input(script.as_bytes(), Form::Sql), &Options::new()).unwrap();
    let batch = reader.next().unwrap().unwrap();
    let types: Vec<_> = batch.columns().iter().map(|array| array.data_type().clone()).collect();
    let timestamp = DataType::Timestamp(TimeUnit::Microsecond, None);
    let time = DataType::Time64(TimeUnit::Nanosecond);
    assert_eq!(types, [DataType::Int32, time, timestamp, DataType::Float32, DataType::Boolean]);
    assert_eq!(reader.summary().warnings, 1, "the seventh digit is lost");
}
