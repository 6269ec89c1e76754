//! Giving a value its V and H flags.

use sqltypes_core::Result;

use crate::validity::fault::Fault;
use crate::{BuildOptions, Kind, ShapeType, Spatial, Validity, interior, reorient, validity};

impl<K: Kind> Spatial<K> {
    /// Winds and flags a value fresh from the builder, as `options` ask.
    pub(crate) fn judged(mut self, options: BuildOptions) -> Result<Self> {
        if options.validity == Validity::Check {
            validity::check_no_edge_between_opposites(self.shape()).map_err(Fault::into_error)?;
        }
        if K::GEODETIC && options.reorient {
            self = Self::unjudged(&reorient::smaller_sides(self.shape())?, self.srid())?;
        }
        let valid = match options.validity {
            Validity::Check => validity::check(self.shape()).is_ok(),
            verdict => verdict == Validity::Valid,
        };
        let computed = || {
            self.shape_type() == ShapeType::FullGlobe
                || (valid && interior::needs_hemisphere_flag(self.shape()))
        };
        let hemisphere = K::GEODETIC && options.hemisphere.unwrap_or_else(computed);
        self.set_verdicts(valid, hemisphere);
        Ok(self)
    }
}

impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// The value with each geography polygon as the smaller side of its rings, and with V and H
    /// worked out anew. A valid value stays valid. Geometry has no use for winding, and is copied.
    ///
    /// ```
    /// let clockwise: sqltypes_spatial::Geography = "POLYGON ((0 0, 0 1, 1 1, 0 0))".parse()?;
    /// assert!(clockwise.is_inside_out());
    /// assert_eq!(clockwise.reorient()?.to_wkt(), "POLYGON ((0 0, 1 1, 0 1, 0 0))");
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidShape` for an edge between opposite points of the globe.
    pub fn reorient(&self) -> Result<Spatial<K>> {
        let root = self.shape();
        if !K::GEODETIC || !root.all().any(|shape| shape.shape_type().has_rings()) {
            return Spatial::from_bytes(self.as_bytes());
        }
        Spatial::unjudged(&reorient::smaller_sides(root)?, self.srid())?.judged(BuildOptions::new())
    }

    /// Whether reorienting turns a ring, and leaves a valid shape that is not inside out. It is tried,
    /// since nothing less tells.
    #[doc(hidden)]
    pub fn gains_by_reorienting(&self) -> bool {
        let is_gain = |turned: Spatial<K>| {
            let is_sound = turned.is_marked_valid() && !turned.is_inside_out();
            is_sound && !turned.coords().eq(self.coords())
        };
        K::GEODETIC && self.reorient().is_ok_and(is_gain)
    }

    /// The value with V and H worked out anew.
    ///
    /// # Errors
    ///
    /// `InvalidShape` for an edge between opposite points of the globe.
    pub fn recheck(&self) -> Result<Spatial<K>> {
        Spatial::from_shape(self.shape())
    }

    /// Whether it is a geography with H set whose interior really is most of the globe, as that of
    /// a small clockwise ring is. Flat formats would show the other side of its rings.
    pub fn is_inside_out(&self) -> bool {
        K::GEODETIC && interior::is_inside_out(self.shape())
    }
}
