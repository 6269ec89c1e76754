use sqltypes::{HierarchyId, Result};

use super::{Check, answer, placed};
use crate::vectors::{Row, to_hex};

pub(super) const CHECKS: &[Check] = &[
    Check {
        file: "hierarchyid.jsonl",
        name: "bytes to path",
        applies: |row| row.has("hex"),
        run: |row| {
            answer(
                row,
                "path",
                placed(HierarchyId::from_bytes(&row.bytes())).map(|id| Some(id.to_string())),
            )
        },
    },
    Check {
        file: "hierarchyid.jsonl",
        name: "path to bytes",
        applies: |row| row.has("path"),
        run: |row| {
            answer(
                row,
                "hex",
                placed(row.text("path").parse()).map(|id: HierarchyId| Some(to_hex(id.as_bytes()))),
            )
        },
    },
    Check {
        file: "hierarchyid-methods.jsonl",
        name: "methods",
        applies: |_| true,
        run: |row| answer(row, "result", method(row)),
    },
];

fn method(row: &Row) -> Result<Option<String>> {
    let node = |path: &str| path.parse::<HierarchyId>().expect("a method's operands are good");
    let on = node(row.text("on"));
    let text = |index: usize| row.0["args"][index].as_str();
    let optional = |index| text(index).map(node);
    let required = |index| node(text(index).expect("an operand"));
    Ok(Some(match row.text("op") {
        "level" => on.level().to_string(),
        "ancestor" => {
            let levels = text(0).and_then(|count| count.parse().ok()).expect("a count");
            return Ok(on.ancestor(levels).map(|id| id.to_string()));
        }
        "is_descendant_of" => on.is_descendant_of(&required(0)).to_string(),
        "cmp" => (on.cmp(&required(0)) as i8).to_string(),
        "child_between" => {
            on.child_between(optional(0).as_ref(), optional(1).as_ref())?.to_string()
        }
        "reparent" => on.reparent(&required(0), &required(1))?.to_string(),
        other => panic!("unknown method {other}"),
    }))
}
