use sqltypes::binxml::{ReadOptions, Reader, TextOptions, WriteOptions, from_text, to_text};

use super::{Check, Verdict, answer, placed, same, told};
use crate::events::{self, Trickle};
use crate::vectors::Row;

const FILE: &str = "binxml.jsonl";

pub(super) const CHECKS: &[Check] = &[
    Check {
        file: FILE,
        name: "bytes to text",
        applies: |_| true,
        run: |row| answer(row, "xml", placed(to_text(&row.bytes())).map(Some)),
    },
    Check {
        file: FILE,
        name: "bytes to lenient text",
        applies: |row| row.has("lenient_xml"),
        run: lenient,
    },
    Check { file: FILE, name: "stream reads as slice does", applies: |_| true, run: streamed },
    Check {
        file: FILE,
        name: "read, write, read",
        applies: |row| events::merged(&row.bytes()).is_ok(),
        run: rewritten,
    },
    Check {
        file: FILE,
        name: "text to bytes to text",
        applies: |row| row.has("xml"),
        run: through_text,
    },
];

fn lenient(row: &Row) -> Verdict {
    let mut text = String::new();
    told(Reader::new(&row.bytes()).write_text(&mut text, TextOptions::new().lenient(true)))?;
    same(text.as_str(), row.text("lenient_xml"))
}

fn streamed(row: &Row) -> Verdict {
    let bytes = row.bytes();
    let expected = events::all(Reader::new(&bytes));
    let trickled =
        |size| events::all(Reader::from_reader(Trickle(&bytes, size), ReadOptions::new()));
    [1, 2, 7].into_iter().try_for_each(|size| same(&trickled(size), &expected))
}

fn rewritten(row: &Row) -> Verdict {
    let written = told(events::rewrite(&row.bytes(), WriteOptions::new(), |_| true))?;
    same(events::all(Reader::new(&written)), told(events::merged(&row.bytes()))?)
}

fn through_text(row: &Row) -> Verdict {
    // Any CR in the text is in a comment, PI or CDATA, where a parser must make it a line feed.
    let expected = row.text("xml").replace("\r\n", "\n").replace('\r', "\n");
    same(told(from_text(row.text("xml")).and_then(|bytes| to_text(&bytes)))?, expected)
}
