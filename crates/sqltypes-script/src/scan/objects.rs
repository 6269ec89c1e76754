//! The objects of a script that are not tables.

use std::collections::HashMap;

use sqltypes_core::{ObjectKind, OtherObject};

use super::sequences::Sequence;
use crate::grammar::statements::kinds::{ObjectName, Trigger};
use crate::names::{Key, key_of};

#[derive(Default)]
pub(super) struct Objects {
    /// An object that has been dropped is `None`, so that the others keep their numbers.
    all: Vec<Option<Object>>,
    by_key: HashMap<Key, usize>,
    has_sequences: bool,
}

pub(super) struct Object {
    pub(super) kind: ObjectKind,
    pub(super) name: ObjectName,
    pub(super) role: Role,
}

/// How an object can bear on rows.
pub(super) enum Role {
    /// A view or a synonym stands for these objects.
    Facade(Vec<ObjectName>),
    Routine(Routine),
    Sequence(Sequence),
    None,
}

/// What a procedure or a trigger may do when it is run.
#[derive(Default)]
pub(super) struct Routine {
    pub(super) trigger: Option<Trigger>,
    pub(super) fills: Vec<ObjectName>,
    pub(super) changes: Vec<ObjectName>,
    pub(super) calls: Vec<ObjectName>,
    /// Whether it runs text that it puts together.
    pub(super) runs_text: bool,
}

impl Objects {
    /// Adds an object, or replaces the one of its name, and gives its number.
    pub(super) fn add(&mut self, object: Object) -> usize {
        self.has_sequences |= matches!(object.role, Role::Sequence(_));
        let mut key = key_of(&object.name);
        // A user or a role may have the name of an object in a schema.
        if matches!(&object.kind, ObjectKind::Other(kind) if kind != "security policy") {
            key.0.clear();
        }
        let number = *self.by_key.entry(key).or_insert(self.all.len());
        if number == self.all.len() {
            self.all.push(None);
        }
        self.all[number] = Some(object);
        number
    }

    pub(super) fn remove(&mut self, name: &[String]) -> Option<Object> {
        let key = key_of(name);
        let number =
            self.by_key.remove(&key).or_else(|| self.by_key.remove(&(String::new(), key.1)));
        self.all[number?].take()
    }

    pub(super) fn number_of(&self, name: &[impl AsRef<str>]) -> Option<usize> {
        if self.by_key.is_empty() { None } else { self.by_key.get(&key_of(name)).copied() }
    }

    pub(super) fn get(&self, number: usize) -> Option<&Object> {
        self.all[number].as_ref()
    }

    pub(super) fn find(&self, name: &[impl AsRef<str>]) -> Option<&Object> {
        self.get(self.number_of(name)?)
    }

    /// The names that this one stands for, through any views and synonyms. Any other name stands for
    /// itself.
    pub(super) fn behind(&self, name: &[String]) -> Vec<ObjectName> {
        let mut found = Vec::new();
        let mut seen = std::collections::HashSet::new();
        let mut waiting = vec![name];
        while let Some(name) = waiting.pop() {
            match self.find(name) {
                _ if !seen.insert(key_of(name)) => {}
                Some(Object { role: Role::Facade(names), .. }) => {
                    waiting.extend(names.iter().map(Vec::as_slice));
                }
                _ => found.push(name.to_vec()),
            }
        }
        found
    }

    #[inline]
    pub(super) fn has_sequences(&self) -> bool {
        self.has_sequences
    }

    pub(super) fn sequence(&mut self, name: &[String]) -> Option<&mut Sequence> {
        let number = self.number_of(name)?;
        match &mut self.all[number].as_mut()?.role {
            Role::Sequence(sequence) => Some(sequence),
            _ => None,
        }
    }

    /// Notes that something may have drawn from any sequence.
    pub(super) fn lose_count_of_sequences(&mut self) {
        for object in self.all.iter_mut().flatten().filter(|_| self.has_sequences) {
            if let Role::Sequence(sequence) = &mut object.role {
                sequence.lose_count();
            }
        }
    }

    pub(super) fn listing(&self) -> Vec<OtherObject> {
        let listed = |object: &Object| {
            let mut listed = OtherObject::new(object.kind.clone(), object.name.join("."));
            if let Role::Sequence(sequence) = &object.role {
                listed.counting = Some(sequence.counting());
            }
            listed
        };
        self.all.iter().flatten().map(listed).collect()
    }
}
