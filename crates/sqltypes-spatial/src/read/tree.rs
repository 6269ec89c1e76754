//! Checking that the shapes are one tree, in depth-first order.

use sqltypes_core::{Error, Result, bail, error};

use super::tables::Tables;
use crate::wire::{NONE, ShapeType};

/// Checks that the shape table is a tree, and gives its depth.
pub(super) fn check(tables: Tables<'_>) -> Result<usize> {
    if tables.layout.shapes == 0 {
        bail!(Malformed at tables.shape_offset(0) - 4, "expected at least one shape");
    }
    let mut walk = Walk { tables, depth: 0, waiting: None };
    let mut deepest = 0;
    for shape in 0..tables.layout.shapes {
        walk.descend_to(shape)?;
        let found = walk.check_type(shape)?;
        walk.check_first_figure(shape, found)?;
        deepest = deepest.max(walk.depth);
    }
    walk.waiting.map_or(Ok(deepest), |shape| Err(wrong_first_figure(tables, shape)))
}

struct Walk<'a> {
    tables: Tables<'a>,
    depth: usize,
    /// The innermost collection whose first figure no member has claimed yet.
    waiting: Option<u32>,
}

impl Walk<'_> {
    /// Closes shapes until the parent of this one is the innermost that is open.
    fn descend_to(&mut self, shape: u32) -> Result<()> {
        let tables = self.tables;
        let mut open = shape.wrapping_sub(1);
        let parent = tables.shape(shape).parent;
        while open != NONE && open != parent {
            if self.waiting == Some(open) {
                return Err(wrong_first_figure(tables, open));
            }
            open = tables.shape(open).parent;
            self.depth -= 1;
        }
        if open != parent || (shape > 0 && open == NONE) {
            let offset = tables.shape_offset(shape);
            let parent = parent as i32;
            bail!(Malformed at offset, "expected one tree in depth-first order, found parent {parent}");
        }
        self.depth += 1;
        Ok(())
    }

    /// Checks that the version has the shape's type, and that its parent may hold it.
    fn check_type(&self, shape: u32) -> Result<ShapeType> {
        let tables = self.tables;
        let row = tables.shape(shape);
        let offset = tables.shape_offset(shape);
        let version = tables.layout.version;
        let Some(found) =
            ShapeType::from_code(row.code).filter(|it| version == 2 || !it.needs_version_2())
        else {
            bail!(Malformed at offset + 8, "expected a shape type of version {version}, found {}", row.code);
        };
        let parent = (shape > 0).then(|| tables.shape_type(row.parent));
        found
            .check_place(parent, self.depth, tables.layout.geodetic)
            .map_err(|error| error.at(offset))?;
        Ok(found)
    }

    /// A collection's first figure is that of its first member that has any.
    fn check_first_figure(&mut self, shape: u32, found: ShapeType) -> Result<()> {
        let tables = self.tables;
        let row = self.tables.shape(shape);
        if row.figure == NONE {
            return Ok(());
        }
        if shape > 0 && tables.shape(row.parent).figure == NONE {
            return Err(wrong_first_figure(tables, row.parent));
        }
        if let Some(outer) = self.waiting.filter(|&outer| tables.shape(outer).figure != row.figure)
        {
            return Err(wrong_first_figure(tables, outer));
        }
        self.waiting = found.has_members().then_some(shape);
        Ok(())
    }
}

#[cold]
fn wrong_first_figure(tables: Tables<'_>, shape: u32) -> Error {
    error!(
        Malformed at tables.shape_offset(shape) + 4,
        "expected the first figure of shape {shape}'s members, or -1 if they have none"
    )
}
