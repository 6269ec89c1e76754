//! `node`: hierarchyid's methods.

use std::io::Write;

use clap::{Args, Subcommand};
use sqltypes::{HierarchyId, SqlType, ValueBytes};

use crate::failure::Result;
use crate::streams::create;

#[derive(Args)]
pub(crate) struct NodeArgs {
    #[command(subcommand)]
    method: Method,
    /// Print the server's bytes, not a path
    #[arg(long, global = true)]
    hex: bool,
}

/// Each node is a path such as /1/2/, or the server's bytes.
#[derive(Subcommand)]
enum Method {
    /// The ancestor N levels up, or NULL (GetAncestor)
    Ancestor {
        node: String,
        #[arg(default_value_t = 1)]
        n: usize,
    },
    /// A new child between two others, either of which may be NULL (GetDescendant)
    Child { parent: String, left: Option<String>, right: Option<String> },
    /// The node's place after OLD has moved to NEW (GetReparentedValue)
    Reparent { node: String, old: String, new: String },
    /// The range of bytes that has the node's subtree: its start, then its end or NULL, which is outside
    Subtree { node: String },
}

fn read(text: &str) -> sqltypes::Result<HierarchyId> {
    HierarchyId::from_bytes(
        &ValueBytes::from_text(SqlType::HierarchyId, text, false)?.into_whole()?,
    )
}

pub(crate) fn run(args: &NodeArgs) -> Result<()> {
    let hex = |bytes: &[u8]| const_hex::encode_upper_prefixed(bytes);
    let spell = |node: HierarchyId| if args.hex { hex(node.as_bytes()) } else { node.to_path() };
    let nullable = |text: &Option<String>| {
        text.as_deref().filter(|it| !it.eq_ignore_ascii_case("NULL")).map(read).transpose()
    };
    let lines = match &args.method {
        Method::Ancestor { node, n } => vec![read(node)?.ancestor(*n).map(spell)],
        Method::Child { parent, left, right } => {
            vec![Some(spell(
                read(parent)?.child_between(nullable(left)?.as_ref(), nullable(right)?.as_ref())?,
            ))]
        }
        Method::Reparent { node, old, new } => {
            vec![Some(spell(read(node)?.reparent(&read(old)?, &read(new)?)?))]
        }
        Method::Subtree { node } => {
            let range = read(node)?.subtree();
            vec![Some(hex(range.start())), range.end().map(hex)]
        }
    };
    let mut out = create(None, None)?;
    lines.iter().try_for_each(|line| writeln!(out, "{}", line.as_deref().unwrap_or("NULL")))?;
    Ok(out.finish()?)
}
