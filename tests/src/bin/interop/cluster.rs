//! A temporary PostgreSQL cluster, on a local socket.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sqltypes_tests::command::{Ran, run};
use tempfile::TempDir;

pub(crate) struct Cluster {
    folder: TempDir,
    programs: PathBuf,
    /// PostgreSQL does not run as root.
    is_root: bool,
}

impl Cluster {
    pub(crate) fn start() -> Self {
        let versions = fs::read_dir("/usr/lib/postgresql").expect("Debian's PostgreSQL").flatten();
        let programs = versions
            .map(|version| version.path().join("bin"))
            .filter(|it| it.join("initdb").exists())
            .max();
        let is_root = run(Command::new("id").arg("-u"), b"").ok().trim() == "0";
        let cluster = Self {
            folder: tempfile::tempdir().expect("a scratch folder"),
            programs: programs.expect("initdb"),
            is_root,
        };
        if is_root {
            run(Command::new("chown").arg("postgres").arg(cluster.path()), b"").ok();
        }
        run(
            cluster.program("initdb").args([
                "-D",
                "data",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--no-locale",
                "--no-sync",
            ]),
            b"",
        )
        .ok();
        let options = format!("-c listen_addresses= -k {}", cluster.path().display());
        run(
            cluster
                .program("pg_ctl")
                .args(["-D", "data", "-l", "log", "-w", "-o", &options, "start"]),
            b"",
        )
        .ok();
        cluster
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    fn program(&self, name: &str) -> Command {
        let mut command = Command::new(if self.is_root { "runuser" } else { "env" });
        if self.is_root {
            command.args(["-u", "postgres", "--"]);
        }
        command.arg(self.programs.join(name)).current_dir(self.path());
        command
    }

    /// Runs psql with these arguments and this standard input.
    pub(crate) fn psql(&self, args: &[&str], input: &str) -> Ran {
        let mut psql = self.program("psql");
        psql.args(["-XqAt", "-v", "ON_ERROR_STOP=1", "-h"]).arg(self.path()).args(args);
        run(&mut psql, input.as_bytes())
    }

    pub(crate) fn sql(&self, statement: &str, input: &str) -> String {
        self.psql(&["-d", "postgres", "-c", statement], input).ok()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        run(self.program("pg_ctl").args(["-D", "data", "-m", "immediate", "stop"]), b"");
    }
}
