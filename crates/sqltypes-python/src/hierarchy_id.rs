//! `HierarchyId`, with the methods of the Rust type.

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::as_bytes;
use crate::errors::raised;

/// A position in a tree, from its path or from the server's bytes. With neither it is the root.
#[pyclass(frozen, eq, ord, hash, module = "sqltypes_mssql")]
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct HierarchyId(sqltypes::HierarchyId);

fn wrapped(result: sqltypes::Result<sqltypes::HierarchyId>) -> PyResult<HierarchyId> {
    result.map(HierarchyId).map_err(raised)
}

#[pymethods]
impl HierarchyId {
    #[new]
    #[pyo3(signature = (*value), text_signature = "(value='/', /)")]
    fn new(value: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        // None is NULL, which must not pass for the root.
        match &value[..] {
            [] => Ok(Self::root()),
            [value] => match as_bytes(value)? {
                Some(bytes) => wrapped(sqltypes::HierarchyId::from_bytes(bytes.as_bytes())),
                None => wrapped(value.extract::<String>()?.parse()),
            },
            _ => Err(pyo3::exceptions::PyTypeError::new_err(
                "expected one path or one value's bytes",
            )),
        }
    }

    /// The root, `/`.
    #[staticmethod]
    fn root() -> Self {
        Self(sqltypes::HierarchyId::root())
    }

    /// Makes a node from the server's bytes.
    #[staticmethod]
    fn from_bytes(data: Vec<u8>) -> PyResult<Self> {
        wrapped(sqltypes::HierarchyId::from_bytes(&data))
    }

    /// Makes a node from the labels of each level.
    #[staticmethod]
    fn from_levels(levels: Vec<Vec<i64>>) -> PyResult<Self> {
        wrapped(sqltypes::HierarchyId::from_levels(levels))
    }

    /// Makes a node from the text that `to_ltree` gives.
    #[staticmethod]
    fn from_ltree(text: &str) -> PyResult<Self> {
        wrapped(sqltypes::HierarchyId::from_ltree(text))
    }

    /// The path for PostgreSQL's ltree.
    fn to_ltree(&self) -> PyResult<String> {
        self.0.to_ltree().map_err(raised)
    }

    /// Whether this is `/`.
    fn is_root(&self) -> bool {
        self.0.is_root()
    }

    /// The depth (GetLevel).
    fn level(&self) -> usize {
        self.0.level()
    }

    /// The labels of each level.
    fn levels(&self) -> Vec<Vec<i64>> {
        self.0.levels().map(Iterator::collect).collect()
    }

    /// The node `n` levels up, or None above the root (GetAncestor).
    fn ancestor(&self, n: usize) -> Option<Self> {
        self.0.ancestor(n).map(Self)
    }

    /// The node one level up, or None for the root.
    fn parent(&self) -> Option<Self> {
        self.0.parent().map(Self)
    }

    /// The parent, its parent, and so on up to the root.
    fn ancestors(&self) -> Vec<Self> {
        self.0.ancestors().map(Self).collect()
    }

    /// The deepest node of which both are descendants.
    fn common_ancestor(&self, other: &Self) -> Self {
        Self(self.0.common_ancestor(&other.0))
    }

    /// Whether this node is `other` or lies below it (IsDescendantOf).
    fn is_descendant_of(&self, other: &Self) -> bool {
        self.0.is_descendant_of(&other.0)
    }

    /// A new child that sorts between two others (GetDescendant).
    #[pyo3(signature = (left=None, right=None))]
    fn child_between(&self, left: Option<&Self>, right: Option<&Self>) -> PyResult<Self> {
        wrapped(self.0.child_between(left.map(|it| &it.0), right.map(|it| &it.0)))
    }

    /// Where this node lands when `old` moves to `new` (GetReparentedValue).
    fn reparent(&self, old: &Self, new: &Self) -> PyResult<Self> {
        wrapped(self.0.reparent(&old.0, &new.0))
    }

    /// The first key of the subtree, and the first past it, which is None for the root's.
    fn subtree(&self) -> (Vec<u8>, Option<Vec<u8>>) {
        let range = self.0.subtree();
        (range.start().into(), range.end().map(Vec::from))
    }

    fn __bytes__(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn __str__(&self) -> String {
        self.0.to_path()
    }

    fn __repr__(&self) -> String {
        format!("HierarchyId('{}')", self.0)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&[u8],)) {
        (py.get_type::<Self>(), (self.0.as_bytes(),))
    }
}
