//! Writing a value in other formats.

#[cfg(feature = "geojson")]
mod geojson;
pub(crate) mod gml;
mod stream;
mod svg;
pub(crate) mod wkb;
mod wkt;

use sqltypes_core::Result;

use crate::wire::Flags;
use crate::{Dialect, Kind, Shape, Spatial, WriteOptions};

/// Each `write_` method appends to the caller's buffer, and leaves it as it was on an error.
impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// ISO WKT, with the shortest digits that read back exactly. A NULL Z or M is `NaN`.
    #[doc(alias = "STAsText")]
    pub fn to_wkt(&self) -> String {
        let mut text = String::with_capacity(32 + 40 * self.point_count());
        self.write_wkt(&mut text, WriteOptions::new());
        text
    }

    /// WKT after `SRID=n;`, as PostGIS reads it.
    pub fn to_ewkt(&self) -> String {
        let mut text = String::new();
        self.write_wkt(&mut text, WriteOptions::new().dialect(Dialect::Extended));
        text
    }

    /// PostGIS's WKB, with the SRID.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for `FULLGLOBE`.
    pub fn to_ewkb(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write_wkb(&mut bytes, WriteOptions::new().dialect(Dialect::Extended)).map(|()| bytes)
    }

    /// GML as the server spells it: with no SRID, Z or M, and for geography with latitude first.
    #[doc(alias = "AsGml")]
    pub fn to_gml(&self) -> String {
        let mut text = String::new();
        gml::write(self.shape(), &mut text);
        text
    }

    /// Appends WKT in any dialect.
    #[doc(alias = "AsTextZM")]
    pub fn write_wkt(&self, out: &mut String, options: WriteOptions) {
        wkt::write(self.shape(), out, options);
    }

    /// Little-endian ISO WKB.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for `FULLGLOBE`.
    #[doc(alias = "STAsBinary")]
    pub fn to_wkb(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.as_bytes().len());
        self.write_wkb(&mut bytes, WriteOptions::new()).map(|()| bytes)
    }

    /// Appends little-endian WKB in any dialect. Only the server's holds `FULLGLOBE`.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for `FULLGLOBE` in the other dialects.
    #[doc(alias = "AsBinaryZM")]
    #[inline]
    pub fn write_wkb(&self, out: &mut Vec<u8>, options: WriteOptions) -> Result<()> {
        wkb::write(self.shape(), out, options)
    }

    /// An RFC 7946 geometry object, which has no M or SRID.
    ///
    /// ```
    /// let place = sqltypes_spatial::Geography::from_xy(-122.25, 47.5)?;
    /// assert_eq!(place.to_geojson()?, r#"{"type":"Point","coordinates":[-122.25,47.5]}"#);
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for curves and `FULLGLOBE`.
    #[cfg(feature = "geojson")]
    pub fn to_geojson(&self) -> Result<String> {
        let mut text = String::new();
        self.write_geojson(&mut text, WriteOptions::new()).map(|()| text)
    }

    /// Appends [`to_geojson`](Self::to_geojson). The dialect plays no part.
    ///
    /// # Errors
    ///
    /// Those of [`to_geojson`](Self::to_geojson).
    #[cfg(feature = "geojson")]
    pub fn write_geojson(&self, out: &mut String, options: WriteOptions) -> Result<()> {
        geojson::write(self.shape(), out, options)
    }

    /// A picture of the value, for a quick look. Its styling may change between releases.
    ///
    /// # Errors
    ///
    /// `Unrepresentable` for `FULLGLOBE`, and `OutOfRange` for a shape that is too wide to draw.
    pub fn to_svg(&self) -> Result<String> {
        let mut text = String::new();
        self.write_svg(&mut text).map(|()| text)
    }

    /// Appends [`to_svg`](Self::to_svg).
    ///
    /// # Errors
    ///
    /// Those of [`to_svg`](Self::to_svg).
    pub fn write_svg(&self, out: &mut String) -> Result<()> {
        svg::write(self.shape(), out)
    }
}

/// Whether Z and M are to be written.
#[inline]
fn ordinates(shape: Shape<'_>, options: WriteOptions) -> (bool, bool) {
    let wanted = |array| !options.xy_only && shape.tables.has(array);
    (wanted(Flags::Z), wanted(Flags::M))
}

/// Writes `items` between brackets, with `separator` between them.
#[inline]
fn list<T>(
    out: &mut String,
    [open, separator, close]: [&str; 3],
    items: impl Iterator<Item = T>,
    mut write: impl FnMut(&mut String, T),
) {
    out.push_str(open);
    for (position, item) in items.enumerate() {
        if position > 0 {
            out.push_str(separator);
        }
        write(out, item);
    }
    out.push_str(close);
}
