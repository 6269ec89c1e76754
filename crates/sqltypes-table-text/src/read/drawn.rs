//! Tables drawn with bars and dashes, as by Markdown, psql and Spark.

use sqltypes_core::error;

use super::row::{Cell, Found};

#[derive(Clone, Copy)]
pub(super) struct Drawing {
    /// Whether a bar starts and ends each row.
    has_edges: bool,
    is_markdown: bool,
}

fn is_rule(line: &str) -> bool {
    line.contains('-') && line.trim().bytes().all(|byte| b"-+|: ".contains(&byte))
}

/// Whether it is a line such as `+---+---+`, which Spark draws above and below its rows.
pub(super) fn is_border(line: &str) -> bool {
    line.starts_with("+-") && is_rule(line)
}

impl Drawing {
    /// Recognises a drawn table from the line under its header. sqlcmd's `--|--` is not such a
    /// line.
    pub(super) fn of_rule(line: &str) -> Option<Self> {
        let line = line.trim();
        let has_edges = line.starts_with(['|', '+']);
        let is_drawn =
            has_edges || ["-+-", "- |", ":|", "|:"].iter().any(|joint| line.contains(joint));
        (is_rule(line) && is_drawn).then_some(Self { has_edges, is_markdown: !line.contains('+') })
    }

    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Vec<Cell<'a>>) -> Found {
        let inner = match line.trim().strip_prefix('|') {
            Some(rest) if self.has_edges => rest.strip_suffix('|').unwrap_or(rest),
            _ => line,
        };
        let is_escaped = |bar: usize| self.is_markdown && inner[..bar].ends_with('\\');
        let bars = inner.match_indices('|').map(|(bar, _)| bar).filter(|&bar| !is_escaped(bar));
        let is_from_psql = !self.is_markdown && !self.has_edges;
        let mut start = 0;
        for end in bars.take(super::row::MAX_COLUMNS).chain([inner.len()]) {
            let field = &inner[start..end];
            if is_from_psql && field.ends_with('+') {
                return Found::Fault(error!(
                    Malformed,
                    "a + shows that psql has broken a value over lines; export it with psql --csv"
                ));
            }
            cells.push(match field.trim() {
                text if text.contains("\\|") => Cell::Quoted(text.replace("\\|", "|").into()),
                text => Cell::Bare(text),
            });
            start = end + 1;
        }
        Found::Row
    }
}
