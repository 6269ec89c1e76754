//! Writes each fuzz target's first inputs under a folder, and prints the targets' names.

use std::path::PathBuf;
use std::{env, fs, io};

use sqltypes_tests::properties::TARGETS;

fn main() -> io::Result<()> {
    let corpus = PathBuf::from(env::args_os().nth(1).expect("a folder"));
    for target in TARGETS {
        let folder = corpus.join(target.name);
        fs::create_dir_all(&folder)?;
        for (index, seed) in (target.seeds)().iter().enumerate() {
            fs::write(folder.join(format!("golden-{index}")), seed)?;
        }
        println!("{}", target.name);
    }
    Ok(())
}
