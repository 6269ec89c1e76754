//! A database that one of our scripts has filled.

use std::path::Path;

use sqltypes_tests::command::{Ran, sqltypes};

use crate::cluster::Cluster;

pub(crate) struct Loaded<'a> {
    cluster: &'a Cluster,
    /// What our command and then psql had to say.
    pub(crate) messages: String,
    pub(crate) script: String,
}

impl<'a> Loaded<'a> {
    pub(crate) fn empty(cluster: &'a Cluster) -> Self {
        cluster.sql("DROP DATABASE IF EXISTS loaded", "");
        cluster.sql("CREATE DATABASE loaded", "");
        Self { cluster, messages: String::new(), script: String::new() }
    }

    pub(crate) fn from(cluster: &'a Cluster, input: &Path) -> Self {
        Self::empty(cluster).with(&[&input.display().to_string()], "")
    }

    /// Runs the script that `convert` makes of these arguments and this standard input.
    pub(crate) fn with(mut self, args: &[&str], input: &str) -> Self {
        let converted = sqltypes(&[&["convert", "--to=postgres"], args].concat(), input);
        self.messages = converted.err.clone();
        self.script = converted.ok();
        let load = self.run(&self.script);
        self.messages += &load.err;
        assert_eq!(load.ok(), "", "the script prints nothing");
        self
    }

    pub(crate) fn run(&self, sql: &str) -> Ran {
        self.cluster.psql(&["-d", "loaded"], sql)
    }

    #[track_caller]
    pub(crate) fn query(&self, sql: &str) -> String {
        self.run(sql).ok().trim_end_matches('\n').into()
    }

    /// Checks that PostgreSQL refuses a statement, with these words.
    #[track_caller]
    pub(crate) fn refuses(&self, sql: &str, words: &str) {
        let ran = self.run(sql);
        assert!(ran.code != Some(0) && ran.err.contains(words), "{sql}: {}", ran.err);
    }

    #[track_caller]
    pub(crate) fn has_said(&self, words: &str) {
        assert!(self.messages.contains(words), "no {words} in {}", self.messages);
    }
}
