//! The changes that a decoder and an encoder can both make to a shape, and advice on which would help.

use sqltypes_core::message::hint;
use sqltypes_core::{Hint, Result};
use sqltypes_spatial::{Kind, LinearizeOptions, MakeValidOptions, Spatial};

use super::Warning;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reshaping {
    pub(super) reorient: bool,
    pub(super) linearize: Option<LinearizeOptions>,
    pub(super) make_valid: bool,
    pub(super) make_valid_polygons: bool,
}

/// The option that would mend a shape that is inside out or not valid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Remedy {
    Reorient,
    MakeValid,
}

impl Remedy {
    pub(super) fn hint(self) -> Hint {
        match self {
            Self::Reorient => hint("if its rings run clockwise by mistake, use {}", "reorient"),
            Self::MakeValid => hint("{} mends it", "make_valid"),
        }
    }
}

impl Reshaping {
    pub(super) fn mends(self) -> bool {
        self.make_valid || self.make_valid_polygons
    }

    pub(super) fn changes_shapes(self) -> bool {
        self.reorient || self.linearize.is_some() || self.mends()
    }

    /// Makes a value valid, and warns of what its user may not expect.
    pub(super) fn mend<K: Kind>(
        self,
        value: &Spatial<K, impl AsRef<[u8]>>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Spatial<K>> {
        let options =
            MakeValidOptions::new().polygons_only(self.make_valid_polygons).reorient(self.reorient);
        let mended = value.make_valid_with(options)?;
        let thousandths = 1000.0 * (mended.area_ratio - 1.0);
        if mended.value.is_empty() && !value.is_empty() {
            warnings.push(Warning::NoPolygonLeft);
        } else if thousandths.abs() > 1.0 {
            warnings.push(Warning::AreaChanged { thousandths: thousandths.round() as i64 });
        }
        Ok(mended.value)
    }

    /// Finds the option that would help a value that is inside out or not valid.
    pub(super) fn remedy<K: Kind>(self, value: &Spatial<K, impl AsRef<[u8]>>) -> Option<Remedy> {
        if !self.reorient && value.gains_by_reorienting() {
            return Some(Remedy::Reorient);
        }
        (!value.is_marked_valid() && !value.has_curves()).then_some(Remedy::MakeValid)
    }
}
