//! Writing to an `io::Write`.

use std::io::Write;

use sqltypes_core::{Error, Result};

use crate::{Kind, Spatial, WriteOptions};

/// Each writes the whole value at once, so the sink gets nothing of one that its format refuses.
impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// [`write_wkt`](Self::write_wkt) to a file or any other sink.
    ///
    /// # Errors
    ///
    /// `Io` if the sink fails.
    pub fn write_wkt_to(&self, mut sink: impl Write, options: WriteOptions) -> Result<()> {
        let mut text = String::new();
        self.write_wkt(&mut text, options);
        sink.write_all(text.as_bytes()).map_err(Error::io)
    }

    /// [`write_wkb`](Self::write_wkb) to a file or any other sink.
    ///
    /// # Errors
    ///
    /// Those of [`write_wkb`](Self::write_wkb), and `Io` if the sink fails.
    pub fn write_wkb_to(&self, mut sink: impl Write, options: WriteOptions) -> Result<()> {
        let mut bytes = Vec::new();
        self.write_wkb(&mut bytes, options)?;
        sink.write_all(&bytes).map_err(Error::io)
    }

    /// [`write_geojson`](Self::write_geojson) to a file or any other sink.
    ///
    /// # Errors
    ///
    /// Those of [`write_geojson`](Self::write_geojson), and `Io` if the sink fails.
    #[cfg(feature = "geojson")]
    pub fn write_geojson_to(&self, mut sink: impl Write, options: WriteOptions) -> Result<()> {
        let mut text = String::new();
        self.write_geojson(&mut text, options)?;
        sink.write_all(text.as_bytes()).map_err(Error::io)
    }
}
