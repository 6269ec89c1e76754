//! Mending a shape that is not valid, as the server's `MakeValid` does.
//!
//! The shape's edges become a `graph` on the unit sphere, whichever `ground` they come from. A `sweep`
//! finds where they cross or touch, and they are cut there until they meet only at their ends. The last
//! sweep also tells which `faces` lie between them, and which of those are filled. `rings` traces the
//! filled ones, and `parts` puts the result together.
//!
//! A crossing has to be rounded, which bends its edges a little, so that they may cross others anew. That
//! is why the sweep is repeated, and why the result is checked like any other shape in the end.

mod area;
mod by_vertex;
mod faces;
mod flat_map;
mod graph;
mod ground;
mod members;
mod parts;
mod rings;
mod sweep;
mod sweep_line;

use sqltypes_core::{Result, error};

use self::area::Areas;
use self::members::Mender;
use crate::validity::fault::{Doubt, Fault};
use crate::{BuildOptions, Kind, Spatial, Validity, validity};

/// Each attempt takes places for the same that are this many times further apart than the least that its
/// ground can resolve. Only edges that run within a hair of each other need more than the first.
const COARSENESS: [f64; 4] = [1.0, 16.0, 256.0, 4096.0];

/// How a shape is mended. By default, the result is the one that the server would give.
#[derive(Clone, Copy, Debug, Default)]
pub struct MakeValidOptions {
    polygons_only: bool,
    reorient: bool,
}

impl MakeValidOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether a mended shape keeps only its polygons, and none of its lines and points.
    #[must_use]
    pub fn polygons_only(self, polygons_only: bool) -> Self {
        Self { polygons_only, ..self }
    }

    /// Whether a geography always becomes the smaller side of its rings, even if it is valid.
    #[must_use]
    pub fn reorient(self, reorient: bool) -> Self {
        Self { reorient, ..self }
    }
}

/// A valid value, and what mending has done to its area.
#[derive(Clone)]
#[non_exhaustive]
pub struct Mended<K> {
    /// The value.
    pub value: Spatial<K>,
    /// The value's area, divided by that of the given shells less their holes. This is infinite if
    /// those had none, as the two halves of a bow tie have.
    pub area_ratio: f64,
}

impl<K: Kind> std::fmt::Debug for Mended<K> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Mended")
            .field("value", &self.value)
            .field("area_ratio", &self.area_ratio)
            .finish()
    }
}

impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// A valid value with the same outline. One that is valid already stays as it is.
    ///
    /// A place is inside if it is within an odd number of rings, and a geography is the smaller side of
    /// them. What has collapsed outside the area is kept as lines and points. Vertices keep their exact
    /// coordinates, with Z and M.
    ///
    /// ```
    /// let bow_tie: sqltypes_spatial::Geometry = "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))".parse()?;
    /// assert_eq!(
    ///     bow_tie.make_valid()?.to_wkt(),
    ///     "MULTIPOLYGON (((0 0, 1 1, 0 2, 0 0)), ((2 2, 1 1, 2 0, 2 2)))"
    /// );
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Unrepresentable` if a member that is not valid has arcs, which [`linearize`](Self::linearize)
    /// replaces. `Limit` if a member's edges cross or touch more than a million times. `InvalidShape` for
    /// an edge between opposite points of the globe, and if no result can be shown to be valid.
    #[doc(alias = "MakeValid")]
    pub fn make_valid(&self) -> Result<Spatial<K>> {
        Ok(self.make_valid_with(MakeValidOptions::new())?.value)
    }

    /// Mends the shape as [`make_valid`](Self::make_valid) does, with options, and tells how its area has
    /// changed.
    ///
    /// ```
    /// use sqltypes_spatial::{Geometry, MakeValidOptions};
    ///
    /// let spiked: Geometry = "POLYGON ((0 0, 2 0, 5 0, 2 0, 2 2, 0 0))".parse()?;
    /// let mended = spiked.make_valid_with(MakeValidOptions::new().polygons_only(true))?;
    /// assert_eq!(mended.value.to_wkt(), "POLYGON ((0 0, 2 0, 2 2, 0 0))");
    /// assert_eq!(mended.area_ratio, 1.0);
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`make_valid`](Self::make_valid).
    pub fn make_valid_with(&self, options: MakeValidOptions) -> Result<Mended<K>> {
        let root = self.shape();
        let mut fault = match validity::check(root) {
            Ok(()) if K::GEODETIC && options.reorient && members::is_inside_out(root) => None,
            Ok(()) => return Ok(Mended { value: self.with_v()?, area_ratio: 1.0 }),
            // Surviving vertices would keep those coordinates, so no result could be checked either.
            Err(fault @ Fault::CannotTell(Doubt::Magnitude, _)) => return Err(fault.into_error()),
            Err(fault) => Some(fault),
        };
        for coarseness in COARSENESS {
            let mut mender = Mender { options, coarseness, areas: Areas::default() };
            let Some(builder) = mender.mend(root)? else { continue };
            let value =
                Spatial::<K>::unjudged(&builder, self.srid())?.judged(BuildOptions::new())?;
            if value.is_marked_valid() {
                return Ok(Mended { value, area_ratio: mender.areas.ratio() });
            }
            fault = validity::check(value.shape()).err();
        }
        let failure = "rounding has kept the shape from being made valid";
        Err(fault.map_or_else(
            || error!(InvalidShape, "{failure}"),
            |it| it.into_error().explained(failure),
        ))
    }

    /// A copy of a value that has just passed the check, with the flags that say so.
    fn with_v(&self) -> Result<Spatial<K>> {
        if self.is_marked_valid() {
            return Spatial::from_bytes(self.as_bytes());
        }
        Spatial::rebuilt(self.shape(), BuildOptions::new().validity(Validity::Valid))
    }
}
