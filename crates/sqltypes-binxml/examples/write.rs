//! Writes a document with a namespace and typed values.

use sqltypes_binxml::{Money, Name, Result, WriteOptions, Writer, to_text};
use time::macros::datetime;

fn main() -> Result<()> {
    let mut writer = Writer::new(Vec::new(), WriteOptions::new());
    writer.start_element(Name::qualified("urn:shop", "s", "order"))?;
    writer.attribute("placed", datetime!(2020-02-29 8:30 +1))?;
    writer.start_element("total")?;
    writer.value(Money::from_ten_thousandths(125_000))?;
    writer.end_element()?;
    writer.write_xml("<s:note>ring <b>twice</b></s:note>")?;
    writer.end_element()?;

    let bytes = writer.finish()?;
    println!("{} bytes: {}", bytes.len(), to_text(&bytes)?);
    Ok(())
}
