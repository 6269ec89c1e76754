//! JSON Lines and GeoJSON.

use std::borrow::Cow;

use crate::batch::Batch;
use crate::batch::cells::{Cells, Kind};
use crate::batch::json::{push_on_one_line, push_string, push_value};
use crate::form::Form;
use crate::plan::Plan;

pub(crate) struct Json {
    /// Each column's `"name":`, and what comes before the hex of its bytes.
    columns: Vec<(String, &'static str)>,
    is_feature: bool,
    geometry: Option<usize>,
}

impl Json {
    pub(super) fn new(plan: &Plan) -> Self {
        let prefix = |index| if plan.converter(index).is_some() { "" } else { "0x" };
        let columns = plan
            .layout
            .columns
            .iter()
            .enumerate()
            .map(|(index, it)| (key(&it.name), prefix(index)))
            .collect();
        Self {
            columns,
            is_feature: plan.layout.form == Some(Form::GeoJson),
            geometry: plan.layout.geometry,
        }
    }

    pub(super) fn render(&self, columns: &[Cow<'_, Cells>], batch: &Batch) -> String {
        let (mut out, mut extras) =
            (String::with_capacity(2 * batch.size), batch.extras.iter().peekable());
        for row in 0..batch.rows {
            if self.is_feature {
                out.push_str(",\n{\"type\":\"Feature\",\"geometry\":");
                match self.geometry {
                    Some(column) => push_value(&mut out, &columns[column], row, ""),
                    None => out.push_str("null"),
                }
                out.push_str(",\"properties\":");
            }
            out.push('{');
            let start = out.len();
            for (index, (cells, (key, prefix))) in columns.iter().zip(&self.columns).enumerate() {
                if Some(index) != self.geometry && cells.kind(row) != Kind::Absent {
                    out.extend((out.len() > start).then_some(','));
                    out.push_str(key);
                    push_value(&mut out, cells, row, prefix);
                }
            }
            for (name, value) in
                extras.next_if(|(it, _)| *it == row).iter().flat_map(|(_, members)| members)
            {
                out.extend((out.len() > start).then_some(','));
                out.push_str(&key(name));
                push_on_one_line(&mut out, value);
            }
            out.push_str(if self.is_feature { "}}" } else { "}\n" });
        }
        out
    }
}

fn key(name: &str) -> String {
    let mut key = String::new();
    push_string(&mut key, name);
    key + ":"
}
