//! Reads the typed values of `<due>2020-02-29</due><price>20.0030</price>`.

use sqltypes_binxml::{Event, Reader, Result, Value};

const BYTES: &[u8] = b"\xDF\xFF\x02\xB0\x04\
    \xF0\x03d\0u\0e\0\xEF\0\0\x01\xF8\x01\x7F\xCB\x40\x0B\xF7\
    \xF0\x05p\0r\0i\0c\0e\0\xEF\0\0\x02\xF8\x02\x0A\x07\x06\x04\x01\x5E\x0D\x03\0\xF7";

fn main() -> Result<()> {
    // For a file or a socket, use `Reader::from_reader`.
    let mut reader = Reader::new(BYTES);
    while let Some(event) = reader.next_event()? {
        match event {
            Event::Start(name) => print!("{name}: "),
            Event::Value(Value::Date2(date)) => println!("{date}, a {}", date.weekday()),
            Event::Value(value @ Value::Decimal(_)) => {
                let price = rust_decimal::Decimal::try_from(value)?;
                println!("{price}, or {} for two", price + price);
            }
            _ => {}
        }
    }
    Ok(())
}
