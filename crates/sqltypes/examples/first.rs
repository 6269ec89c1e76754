//! The first lines of the project's README.

use sqltypes::{Geography, HierarchyId};

fn main() -> sqltypes::Result<()> {
    let bytes = b"\xE6\x10\0\0\x01\x0C\0\0\0\0\0\xC0\x47\x40\0\0\0\0\0\x90\x5E\xC0";
    let place = Geography::from_bytes(bytes)?;
    println!("{place}, SRID {}", place.srid());

    let node: HierarchyId = "/1/2/".parse()?;
    println!("{node} is stored as {:02X?}", node.as_bytes());
    Ok(())
}
