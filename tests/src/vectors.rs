//! Vector files: JSON Lines of inputs and their answers.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

/// A line of a vector file.
#[derive(Clone, Debug)]
pub struct Row(pub Value);

impl Row {
    /// A text field, if it is there and not null.
    pub fn get(&self, field: &str) -> Option<&str> {
        self.0[field].as_str()
    }

    /// A text field that must be there.
    pub fn text(&self, field: &str) -> &str {
        self.get(field).unwrap_or_else(|| panic!("{} has no {field}", self.name()))
    }

    /// Whether the field is there at all.
    pub fn has(&self, field: &str) -> bool {
        self.0.get(field).is_some()
    }

    /// The bytes in `hex`.
    pub fn bytes(&self) -> Vec<u8> {
        from_hex(self.text("hex"))
    }

    /// The row's id, or else its start.
    pub fn name(&self) -> String {
        self.get("id").map_or_else(|| self.0.to_string().chars().take(100).collect(), String::from)
    }
}

/// The rows of a file.
pub fn read(path: &Path) -> Vec<Row> {
    let text =
        fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    text.lines().map(|line| Row(serde_json::from_str(line).expect("a line of JSON"))).collect()
}

/// The rows of a file in tests/golden.
pub fn golden(name: &str) -> Vec<Row> {
    read(&golden_folder().join(name))
}

/// tests/golden.
pub fn golden_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("golden")
}

/// The folder of outside data beside the checkout, which may be missing.
pub fn shared_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared")
}

/// The rows of a vector file: those in `folder` itself, or else those in its `generated` and `public`.
///
/// # Errors
///
/// The path of a file that should be there and is not.
pub fn outside(folder: &Path, name: &str) -> Result<Vec<Row>, PathBuf> {
    let parts: &[&str] = match name {
        _ if folder.join(name).exists() => &[""],
        "spatial.jsonl" | "binxml.jsonl" => &["generated", "public"],
        "spatial-verdicts.jsonl" | "borders.jsonl" => &["public"],
        _ => &["generated"],
    };
    let mut rows = Vec::new();
    for part in parts {
        let path = folder.join(part).join(name);
        if !path.exists() {
            return Err(path);
        }
        rows.extend(read(&path));
    }
    Ok(rows)
}

/// Bytes from hex, which may have spaces.
pub fn from_hex(hex: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    sqltypes_core::text::decode_hex(&hex.replace(' ', ""), &mut bytes).expect("hex");
    bytes
}

pub use sqltypes_core::text::to_hex;
