//! What must hold for any text that a person pastes.

use sqltypes::{CellConverter, Decoder, Pasted};

use super::accepted;

/// Each value that is found has a likely type, and converts as that or gives a short error.
pub(super) fn check(input: &[u8]) {
    let Ok(text) = str::from_utf8(input) else { return };
    let values = Pasted::all(text);
    assert!(!values.is_empty());
    for value in values {
        let likeliest = value.likely_types()[0];
        let mut converter = CellConverter::from(Decoder::new(likeliest));
        accepted(converter.convert_alone(value.text()));
    }
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let texts = [
        "POINT (1 2)\r\nPOINT Z (3 4 5)",
        "Node\n----\n0x58\nNULL\n\n(2 rows affected)\n",
        "Id  Town  Place\n--- ----- -----\n  1 Köln  POINT (1 2)",
        "Id,Place\n1,\"LINESTRING (1 2, 3 4)\"\n2,SRID=4326;POINT (1 2)",
        "7\tÅrhus\t0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0\t/1/2/",
        "SELECT geography::STGeomFromText(N'POINT (1 2)', 4326);",
        "geometry::Point(1.5, 2, 27700)",
        "CONVERT([hierarchyid], 0x5B40, 1)",
        "b'[@'\nbytearray(b'X')",
        "<Buffer 5b 40>",
        "5hAAAAEMrov8KLzk\nR0BnqJGJiYpewA==",
    ];
    texts.map(Vec::from).into()
}
