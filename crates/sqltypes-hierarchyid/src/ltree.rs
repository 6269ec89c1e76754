//! Paths as PostgreSQL's `ltree`.

use alloc::string::String;

use sqltypes_core::{Result, bail};

use crate::{HierarchyId, grammar};

/// PostgreSQL 15 refuses a longer label.
const MAX_LABEL_LENGTH: usize = 255;

impl HierarchyId {
    /// The path as an `ltree`, whose labels hold only letters, digits and `_`.
    ///
    /// Levels are joined with `.`, a dot within a level becomes `_`, and a minus sign `n`:
    /// `/1/-2.5/` is `1.n2_5`, and the root is the empty string. Ancestry carries over; order does
    /// not, since `ltree` sorts labels as text.
    ///
    /// ```
    /// # use sqltypes_hierarchyid::HierarchyId;
    /// let node: HierarchyId = "/1/-2.5/".parse()?;
    /// assert_eq!(node.to_ltree()?, "1.n2_5");
    /// assert_eq!(HierarchyId::from_ltree("1.n2_5")?, node);
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Unrepresentable` if a level takes more than 255 characters, the limit of PostgreSQL 15.
    pub fn to_ltree(&self) -> Result<String> {
        let mut text = String::new();
        self.write_ltree(&mut text)?;
        Ok(text)
    }

    /// Appends [`to_ltree`](Self::to_ltree) to `out`, or nothing if it fails.
    ///
    /// # Errors
    ///
    /// Those of [`to_ltree`](Self::to_ltree).
    pub fn write_ltree(&self, out: &mut String) -> Result<()> {
        let start = out.len();
        for (depth, level) in self.levels().enumerate() {
            if depth > 0 {
                out.push('.');
            }
            let level_start = out.len();
            for (index, number) in level.enumerate() {
                if index > 0 {
                    out.push('_');
                }
                if number < 0 {
                    out.push('n');
                }
                out.push_str(itoa::Buffer::new().format(number.unsigned_abs()));
            }
            if out.len() - level_start > MAX_LABEL_LENGTH {
                out.truncate(start);
                let level = depth + 1;
                bail!(Unrepresentable, "level {level} passes ltree's 255 characters; use `path`");
            }
        }
        Ok(())
    }

    /// Reads what [`to_ltree`](Self::to_ltree) writes.
    ///
    /// # Errors
    ///
    /// `Syntax` for any other text, and `OutOfRange` if a label or the whole value is too large.
    pub fn from_ltree(text: &str) -> Result<Self> {
        grammar::ltree(text).map(|bytes| Self { bytes })
    }
}
