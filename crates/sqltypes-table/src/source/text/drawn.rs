//! Tables drawn with bars and dashes, as by Markdown, psql and Spark.

use super::cell::{Cell, Cells};
use super::layout::Found;
use super::report::is_footer;

#[derive(Clone, Copy)]
pub(super) struct Drawing {
    /// Whether a bar starts and ends each row.
    has_edges: bool,
    is_markdown: bool,
}

fn is_rule(line: &str) -> bool {
    line.contains('-') && line.trim().bytes().all(|byte| b"-+|: ".contains(&byte))
}

impl Drawing {
    /// From the line under the header. sqlcmd's `--|--` is not one.
    pub(super) fn of_rule(line: &str) -> Option<Self> {
        let line = line.trim();
        let has_edges = line.starts_with(['|', '+']);
        let is_drawn = has_edges || ["-+-", "- |", ":|", "|:"].iter().any(|it| line.contains(it));
        (is_rule(line) && is_drawn).then_some(Self { has_edges, is_markdown: !line.contains('+') })
    }

    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Cells<'a>) -> Found {
        let is_border = line.starts_with("+-") && is_rule(line);
        if line.trim().is_empty() || is_border || is_footer(line) && !line.contains('|') {
            return Found::Nothing;
        }
        let inner = line.trim().strip_prefix('|').filter(|_| self.has_edges);
        let inner = inner.map_or(line, |rest| rest.strip_suffix('|').unwrap_or(rest));
        let bars = inner
            .match_indices('|')
            .map(|(at, _)| at)
            .filter(|&at| !(self.is_markdown && inner[..at].ends_with('\\')));
        let mut start = 0;
        for end in bars.chain([inner.len()]) {
            let field = &inner[std::mem::replace(&mut start, end + 1)..end];
            if !self.is_markdown && !self.has_edges && field.ends_with('+') {
                return Found::Fault(
                    "a + shows that psql has broken a value over lines; export it with psql --csv"
                        .into(),
                );
            }
            cells.push(match field.trim() {
                text if text.contains("\\|") => Cell::Quoted(text.replace("\\|", "|").into()),
                text => Cell::Bare(text),
            });
        }
        Found::Row
    }
}
