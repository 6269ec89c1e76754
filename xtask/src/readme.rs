//! Holds the README's first lines to an example that runs, and to what that prints.

use std::fs;

use crate::shell::{Result, Run, cargo, root};

const FIRST_COMMAND: &str = "run -q -p sqltypes --example first";

pub(crate) fn check() -> Result {
    let read = |path| fs::read_to_string(root().join(path)).map(|it| it.replace("\r\n", "\n"));
    let readme = read("README.md")?;
    let example = read("crates/sqltypes/examples/first.rs")?;
    let (_comment, code) = example.split_once("\n\n").ok_or("the first example is empty")?;
    let printed = cargo(FIRST_COMMAND).read()?;
    for wanted in [format!("```rust\n{code}```"), format!("$ cargo {FIRST_COMMAND}\n{printed}```")]
    {
        if !readme.contains(&wanted) {
            return Err(format!("README.md does not have:\n{wanted}").into());
        }
    }
    Ok(())
}
