//! The boot page, from which everything else is found.

use sqltypes_core::kit::parse::{le_u32, slice};
use sqltypes_core::{Result, bail, error};

use crate::page::{Lsn, PageId, at, kind, le_u16, lsn, parse, pointer, refuse_if_encrypted};
use crate::pager::{Pager, new_buffer};

/// The database versions of SQL Server 2005 and 2008.
pub(crate) const VERSION_2005: u16 = 611;
pub(crate) const VERSION_2008: u16 = 655;

pub(crate) struct Boot {
    pub(crate) version: u16,
    pub(crate) name: String,
    pub(crate) checkpoint: Lsn,
    pub(crate) collation: u32,
    pub(crate) first_page_of_units: PageId,
}

impl Boot {
    pub(crate) fn read(pager: &Pager) -> Result<Self> {
        let mut buffer = new_buffer();
        pager.read_unchecked(PageId { file: 1, page: 2 }, &mut buffer)?;
        refuse_if_encrypted(&buffer)?;
        let page = pager
            .read(PageId { file: 1, page: 9 }, &mut buffer)?
            .of_kind(kind::BOOT, "the boot page")?;
        const WHAT: &str = "a boot page";
        let fields = (
            at(100, le_u16(WHAT)),
            at(148, slice(256, WHAT)),
            at(444, lsn),
            at(488, le_u32(WHAT)),
            at(612, pointer),
        );
        let (version, name, checkpoint, collation, units) = parse(page.bytes, fields)?;
        if version < VERSION_2005 {
            bail!(
                Unrepresentable,
                "the database is of SQL Server 2000 or older (version {version}); restore it on SQL Server 2005 \
                 or 2008, and back it up again"
            );
        }
        let first_page_of_units =
            units.ok_or_else(|| error!(Malformed, "the boot page points at no catalog"))?;
        Ok(Self { version, name: padded_name(name), checkpoint, collation, first_page_of_units })
    }
}

/// A name in UTF-16 that is padded with bytes of 0x20.
fn padded_name(bytes: &[u8]) -> String {
    let units = bytes.as_chunks::<2>().0.iter().map(|unit| u16::from_le_bytes(*unit));
    let name: Vec<u16> = units.take_while(|unit| !matches!(unit, 0 | 0x2020)).collect();
    String::from_utf16_lossy(&name)
}
