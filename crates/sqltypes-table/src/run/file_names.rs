//! The names of the files in a folder of tables.

use sqltypes_table_batch::unique_names::UniqueNames;

/// Gives each table a name that is one file on any system, and that differs from the others in more
/// than letter case.
pub(crate) struct FileNames(UniqueNames);

impl FileNames {
    pub(crate) fn new() -> Self {
        Self(UniqueNames::new(usize::MAX, true))
    }

    pub(crate) fn stem_for(&mut self, table: &str) -> String {
        self.0.claim(&safe_stem(table))
    }
}

fn safe_stem(table: &str) -> String {
    let safe = |it: char| if it.is_alphanumeric() || " .-_()".contains(it) { it } else { '_' };
    let stem: String = table[..table.floor_char_boundary(180)].chars().map(safe).collect();
    let stem = stem.trim_matches(['.', ' ']).replace("..", "__");
    if stem.is_empty() || stem.starts_with('-') || is_windows_device(&stem) {
        return format!("_{stem}");
    }
    stem
}

fn is_windows_device(stem: &str) -> bool {
    let first = stem.split('.').next().unwrap_or("").trim_end().to_ascii_uppercase();
    let is_port = first.len() == 4 && first.ends_with(char::is_numeric);
    ["CON", "PRN", "AUX", "NUL"].contains(&first.as_str())
        || is_port && (first.starts_with("COM") || first.starts_with("LPT"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_name_leaves_the_folder_or_meets_another() {
        let mut names = super::FileNames::new();
        let stems = ["dbo.A", "DBO.a", "../../x", "C:\\y", "con.t", "..", "a\0b"]
            .map(|it| names.stem_for(it));
        assert_eq!(stems, ["dbo.A", "DBO.a_2", "____x", "C__y", "_con.t", "_", "a_b"]);
    }
}
