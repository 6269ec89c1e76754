//! Names that differ from each other, for columns, for files, and in a database with rules of its own.

use std::collections::HashMap;

pub struct UniqueNames {
    /// For each name that is taken, the last number that was tried after it.
    taken: HashMap<String, u64>,
    max_bytes: usize,
    ignores_case: bool,
}

impl UniqueNames {
    pub fn new(max_bytes: usize, ignores_case: bool) -> Self {
        Self { taken: HashMap::new(), max_bytes, ignores_case }
    }

    /// Keeps these names from being given out.
    pub fn without(mut self, reserved: &[&str]) -> Self {
        for name in reserved {
            self.taken.insert(self.key(name), 1);
        }
        self
    }

    /// Gives out the name, or one like it: cut to length, with no control character, and with a number
    /// at its end if it is taken.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut stem = wanted.replace(char::is_control, "_");
        if stem.is_empty() {
            stem.push('_');
        }
        let mut name = self.fitted(&stem, "");
        let first_key = self.key(&name);
        while self.taken.contains_key(&self.key(&name)) {
            let number = self.taken.entry(first_key.clone()).or_insert(1);
            *number += 1;
            let suffix = format!("_{number}");
            name = self.fitted(&stem, &suffix);
        }
        self.taken.insert(self.key(&name), 1);
        name
    }

    /// Gives out the name as it is, with this number after it as often as it takes to be free.
    pub fn claim_with_number(&mut self, wanted: &str, number: usize) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains_key(&self.key(&name)) {
            name = format!("{name}_{number}");
        }
        self.taken.insert(self.key(&name), 1);
        name
    }

    /// Gives out all these names. One that can stay as it is never goes to another that was changed.
    pub fn claim_all(&mut self, wanted: &[&str]) -> Vec<String> {
        let mut names = vec![String::new(); wanted.len()];
        for (name, wanted) in names.iter_mut().zip(wanted) {
            if self.is_free(wanted) {
                *name = self.claim(wanted);
            }
        }
        for (name, wanted) in names.iter_mut().zip(wanted) {
            if name.is_empty() {
                *name = self.claim(wanted);
            }
        }
        names
    }

    fn is_free(&self, name: &str) -> bool {
        let is_allowed =
            (1..=self.max_bytes).contains(&name.len()) && !name.contains(char::is_control);
        is_allowed && !self.taken.contains_key(&self.key(name))
    }

    fn fitted(&self, stem: &str, suffix: &str) -> String {
        let end = stem.floor_char_boundary(self.max_bytes - suffix.len());
        format!("{}{suffix}", &stem[..end])
    }

    fn key(&self, name: &str) -> String {
        if self.ignores_case { name.to_lowercase() } else { name.into() }
    }
}
