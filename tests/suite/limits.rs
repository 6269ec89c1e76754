//! Input past each limit, through the command; on Linux, in a 1 GiB address space.

use std::process::Command;

use sqltypes_tests::command::{self, Ran, run};
use sqltypes_tests::vectors::from_hex;

fn confined(args: &str, input: impl AsRef<[u8]>) -> Ran {
    if !cfg!(target_os = "linux") {
        return run(Command::new(command::path()).args(args.split_whitespace()), input.as_ref());
    }
    let script = format!("ulimit -v 1048576 && exec \"$0\" {args}");
    run(Command::new("sh").args(["-c", &script]).arg(command::path()), input.as_ref())
}

/// Collections nested to this depth, in the server's bytes and in each format that it reads.
fn nested(depth: usize) -> [Vec<u8>; 4] {
    let around = |open: &str, inner: &str, close: &str| {
        open.repeat(depth - 1) + inner + &close.repeat(depth - 1)
    };
    let mut bytes = from_hex("00000000 0104 00000000 00000000");
    bytes.extend((depth as u32).to_le_bytes());
    bytes.extend(
        (0..depth as i32)
            .flat_map(|shape| [&(shape - 1).to_le_bytes()[..], &[0xFF; 4], &[7]].concat()),
    );
    let json = r#"{"type":"GeometryCollection","geometries":["#;
    [
        bytes,
        around("GEOMETRYCOLLECTION (", "GEOMETRYCOLLECTION EMPTY", ")").into(),
        from_hex(&around("010700000001000000", "010700000000000000", "")),
        around(json, &format!("{json}]}}"), "]}").into(),
    ]
}

#[test]
fn shapes_nest_256_deep() {
    let [bytes, others @ ..] = nested(256);
    for format in ["wkt", "wkb", "geojson", "svg"] {
        confined(&format!("decode geometry --file - --to {format}"), &bytes).ok();
    }
    others.iter().for_each(|input| {
        assert_eq!(from_hex(confined("encode geometry --file -", input).ok().trim()), bytes)
    });
    for depth in [257, 200_000] {
        let [bytes, others @ ..] = nested(depth);
        confined("decode geometry --file -", bytes).fails(1, &["limit of 256"]);
        others.iter().for_each(|input| {
            confined("encode geometry --file -", input).fails(1, &["limit of 256"])
        });
    }
}

#[test]
fn elements_nest_4096_deep_and_documents_256() {
    let elements = |depth: usize| {
        from_hex(&format!(
            "DFFF01B004 F0016100 EF000001 {}{}",
            "F801".repeat(depth),
            "F7".repeat(depth)
        ))
    };
    let documents = |depth: usize| {
        from_hex(&format!("DFFF01B004 {}{}", "ECDFFF01B004".repeat(depth), "EB".repeat(depth)))
    };
    confined("decode xml --file -", elements(4096)).ok();
    confined("decode xml --file -", elements(4097)).fails(1, &["limit of 4096"]);
    confined("encode xml --file -", "<a>".repeat(100_000)).fails(1, &["limit of 4096"]);
    confined("decode xml --file -", documents(256)).ok();
    confined("decode xml --file -", documents(257)).fails(1, &["limit of 256"]);
}

#[test]
fn a_long_name_does_not_become_gigabytes() {
    let with_name =
        |uses: &str| from_hex(&format!("DFFF01B004 F0808004 {} {uses}", "6100".repeat(1 << 16)));
    let elements = with_name(&format!("EF000001 {}", "F801F7".repeat(100_000)));
    let embedded = with_name(&format!(
        "F0016200 EF010002 F801 {} F7",
        "ED04 3C00 6200 2F00 3E00".repeat(100_000)
    ));
    for (input, flag) in [(&elements, ""), (&elements, "--pretty"), (&embedded, "")] {
        confined(&format!("decode xml --file - {flag}"), input).fails(1, &["limit of 100 times"]);
    }
}

#[test]
fn a_false_count_allocates_nothing() {
    confined("decode geography E61000000104FFFFFF7F", "").fails(1, &["cut short"]);
    confined("decode xml --file -", from_hex("DFFF01B004 11FFFFFFFFFFFFFF7F"))
        .fails(1, &["cut short"]);
    confined("encode geometry 0107000000FFFFFFFF", "").fails(1, &["cut short"]);
}

#[test]
fn linearizing_makes_a_bounded_number_of_points() {
    let arc = confined("encode geometry", "CIRCULARSTRING (0 0, 1e9 1e9, 2e9 0)").ok();
    confined("decode geometry --linearize 1e-9", arc).fails(1, &["limit of 1000000 points"]);
}

#[test]
fn a_row_has_a_bound() {
    let endless = vec![b'A'; 130 << 20];
    confined("convert -c 2=xml", [b"a,b\n1,0x", &endless[..]].concat())
        .fails(1, &["line 2", "limit of 128 MiB", "--max-row-size"]);
    let open_quote = format!("a,b\n1,\"{}", "x,y\n".repeat(1 << 20));
    confined("convert -c 2=xml --quotes --max-row-size 2", open_quote)
        .fails(1, &["limit of 2 MiB", "quote"]);
    confined("convert", ",".repeat(40_000) + "x").fails(1, &["limit of 30000 columns"]);
}

#[test]
fn no_message_echoes_much_of_its_input() {
    let long = "x".repeat(100_000);
    for (args, input) in [
        ("decode xml", long.clone()),
        ("encode hierarchyid", format!("/{long}/")),
        ("encode geometry", long.clone()),
        ("encode geometry", format!("{{\"type\": \"{long}\"}}")),
        ("encode xml", format!("<{long}></a>")),
        ("encode xml", format!("<a>&{long};</a>")),
        ("convert -c 2=xml", format!("a,{long}\n1,0x{long}\n")),
    ] {
        confined(args, input).fails(1, &["xxx"]);
    }
}
