//! Binary XML, beside .NET.

use std::fs;
use std::hint::black_box;
use std::process::Command;

use serde_json::Value;
use sqltypes::binxml::{self, Reader, TextOptions};
use sqltypes_tests::command::run;
use sqltypes_tests::vectors::to_hex;

use crate::Setting;
use crate::timing::{Timing, Work, best};

/// Makes the two agree on SQL-DATETIME, for which .NET has slashes and a fourth decimal.
fn respelled(dotnet: &str) -> String {
    let mend = |piece: &str| match piece.strip_suffix("</dt>").and_then(|it| it.rsplit_once("<dt>"))
    {
        Some((before, time)) => format!("{before}<dt>{:.23}</dt>", time.replace('/', "-")),
        None => piece.into(),
    };
    dotnet.split_inclusive("</dt>").map(mend).collect()
}

pub(crate) fn to_text(setting: &Setting, name: &str, options: TextOptions) -> Option<Timing> {
    let peers = setting.shared.as_ref()?.join("peers/dotnet");
    let file = setting.scratch.join(format!("{name}.bin"));
    if !file.exists() {
        run(Command::new("python3").arg(peers.join("documents.py")).arg(&setting.scratch), b"")
            .ok();
    }
    let bytes = fs::read(&file).expect("the document was made");
    let dotnet = |args: &[&str], input: &str| -> Value {
        run(Command::new("bash").arg(peers.join("run")).args(args), input.as_bytes())
            .ok()
            .parse()
            .expect("JSON")
    };
    let expected = respelled(dotnet(&[], &to_hex(&bytes))["xml"].as_str().expect(".NET reads it"));
    let mut text = String::new();
    Reader::new(&bytes).write_text(&mut text, options).expect("we read it");
    assert!(text == expected);

    let ours = || {
        text.clear();
        Reader::new(black_box(&bytes))
            .write_text(black_box(&mut text), options)
            .expect("we read it");
    };
    let theirs = || {
        let speed = dotnet(&["--bench", &file.to_string_lossy()], "")["text_mb_s"]
            .as_f64()
            .expect("a speed");
        bytes.len() as f64 / 1e6 / speed
    };
    Some(Timing::race(Work::Bytes(bytes.len()), ours, ".NET 8", theirs).beside_copy(&[bytes]))
}

/// No other writer is public, so the yardstick is the parser that we build on.
pub(crate) fn write(_: &Setting) -> Option<Timing> {
    let order = |id: u32| {
        format!(
            "<order id=\"{id}\" status=\"sent\"><name>R&amp;D {id}</name><line qty=\"{}\">9.50</line></order>",
            id % 20
        )
    };
    let text = format!("<orders>{}</orders>", (0..50_000).map(order).collect::<String>());
    assert!(
        binxml::from_text(&text).and_then(|bytes| binxml::to_text(&bytes)).expect("XML") == text
    );
    let theirs = || {
        let mut reader = quick_xml::NsReader::from_str(&text);
        let mut writer = quick_xml::Writer::new(Vec::new());
        while let (_, event) = reader.read_resolved_event().expect("XML")
            && event != quick_xml::events::Event::Eof
        {
            writer.write_event(event).expect("memory");
        }
        black_box(writer.into_inner());
    };
    let ours = || drop(black_box(binxml::from_text(&text)));
    Some(Timing::race(Work::Bytes(text.len()), ours, "quick-xml copying the text", || best(theirs)))
}
