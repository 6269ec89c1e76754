//! Names, stored once as UTF-8 and handled as numbers.
//!
//! A flush empties a document's tables while open elements and namespaces live on, so strings are
//! not freed with a table. They are collected when their number or size has doubled.

use std::collections::HashMap;
use std::num::NonZeroU8;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use sqltypes_core::message::excerpt;

use crate::Name;
use crate::model::name::{XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::model::origin::Origin;
use crate::model::syntax::is_simple_name;

/// The strings that always have the same symbols.
const BUILT_IN: [&str; 5] = ["", "xml", "xmlns", XML_NAMESPACE, XMLNS_NAMESPACE];
/// Roughly what an entry takes besides its text.
const ENTRY_SIZE: usize = 128;
const RECENT: usize = 64;
const LEAST_TO_COLLECT: usize = 1 << 20;

/// A string. Equal strings have equal symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub(crate) const EMPTY: Self = Self(0);
    pub(crate) const XML: Self = Self(1);
    pub(crate) const XMLNS: Self = Self(2);
    pub(crate) const XML_NAMESPACE: Self = Self(3);
    pub(crate) const XMLNS_NAMESPACE: Self = Self(4);

    /// Gives the symbol's place in a cache that has `count` places.
    #[inline]
    pub(crate) fn slot(self, count: usize) -> usize {
        self.0 as usize % count
    }
}

/// The three parts of a name. It is aligned so that it is copied in one move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(align(16))]
pub(crate) struct QName {
    pub(crate) namespace: Symbol,
    pub(crate) prefix: Symbol,
    pub(crate) local: Symbol,
}

impl QName {
    /// The name that events give the attribute declaring `prefix`.
    pub(crate) fn xmlns(prefix: Symbol) -> Self {
        let namespace = Symbol::XMLNS_NAMESPACE;
        match prefix {
            Symbol::EMPTY => Self { namespace, prefix, local: Symbol::XMLNS },
            _ => Self { namespace, prefix: Symbol::XMLNS, local: prefix },
        }
    }

    /// Whether, as an attribute, it has nothing to do with namespaces.
    #[inline]
    pub(crate) fn is_plain(self) -> bool {
        self.namespace == Symbol::EMPTY
            && self.prefix == Symbol::EMPTY
            && self.local != Symbol::XMLNS
    }

    pub(crate) fn symbols(self) -> [Symbol; 3] {
        [self.namespace, self.prefix, self.local]
    }
}

/// A name that can be written as one block.
pub(crate) struct Short {
    pub(crate) bytes: [u8; 32],
    pub(crate) length: NonZeroU8,
}

pub(crate) struct Entry {
    pub(crate) text: Arc<str>,
    /// Whether it may stand on one side of a name's colon.
    pub(crate) is_simple_name: bool,
    /// Set if it is a simple name that fits in one block.
    pub(crate) short: Option<Short>,
    /// For `xmlns:p`, the symbol of `p`.
    pub(crate) declares: Option<Symbol>,
    /// If it is used as a prefix, this is its namespace in the present scope.
    pub(crate) binding: Option<Symbol>,
    /// The last start tag that fixed this prefix's namespace.
    pub(crate) bound_in_tag: u64,
}

pub(crate) struct Names {
    entries: Vec<Entry>,
    /// All but the built-in strings.
    by_text: HashMap<Arc<str>, Symbol>,
    /// The last string with each quick hash, which spares most names the safe and slow one. One that
    /// loses its slot moves to the neighbouring one.
    recent: [Symbol; RECENT],
    free: Vec<Symbol>,
    size: usize,
    collect_at: usize,
}

impl Names {
    pub(crate) fn new() -> Self {
        let entries = BUILT_IN.into_iter().map(|text| Entry::new(text.into(), None)).collect();
        let mut names = Self {
            entries,
            by_text: HashMap::new(),
            recent: [Symbol::EMPTY; RECENT],
            free: Vec::new(),
            size: 0,
            collect_at: LEAST_TO_COLLECT,
        };
        names[Symbol::EMPTY].binding = Some(Symbol::EMPTY);
        names[Symbol::XML].binding = Some(Symbol::XML_NAMESPACE);
        names
    }

    pub(crate) fn find(&self, text: &str) -> Option<Symbol> {
        let built_in = BUILT_IN.iter().position(|known| *known == text);
        built_in.map(|index| Symbol(index as u32)).or_else(|| self.by_text.get(text).copied())
    }

    #[inline]
    pub(crate) fn intern(&mut self, text: &str) -> Symbol {
        let (Some(&first), Some(&last)) = (text.as_bytes().first(), text.as_bytes().last()) else {
            return Symbol::EMPTY;
        };
        let slot = (usize::from(first) * 5 + usize::from(last) * 3 + text.len() * 11) % RECENT;
        if *self[self.recent[slot]].text != *text {
            self.recent.swap(slot, slot ^ 1);
            if *self[self.recent[slot]].text != *text {
                self.recent[slot] = self.find_or_add(text);
            }
        }
        self.recent[slot]
    }

    fn find_or_add(&mut self, text: &str) -> Symbol {
        if let Some(symbol) = self.find(text) {
            return symbol;
        }
        let declared = text
            .strip_prefix("xmlns:")
            .filter(|prefix| !prefix.is_empty() && !prefix.contains(':'));
        let entry = Entry::new(text.into(), declared.map(|prefix| self.intern(prefix)));
        let symbol = self.free.pop().unwrap_or(Symbol(self.entries.len() as u32));
        self.by_text.insert(entry.text.clone(), symbol);
        self.size += text.len() + ENTRY_SIZE;
        match self.entries.get_mut(symbol.0 as usize) {
            Some(slot) => *slot = entry,
            None => self.entries.push(entry),
        }
        symbol
    }

    pub(crate) fn intern_name(&mut self, name: Name<'_>) -> QName {
        let [namespace, prefix, local] =
            [name.namespace, name.prefix, name.local].map(|text| self.intern(text));
        QName { namespace, prefix, local }
    }

    #[inline]
    pub(crate) fn name(&self, name: QName) -> Name<'_> {
        let [namespace, prefix, local] = name.symbols().map(|symbol| &*self[symbol].text);
        Name { namespace, prefix, local, origin: Origin::DOCUMENT }
    }

    /// Spells a name for a message.
    pub(crate) fn quoted(&self, name: QName) -> String {
        excerpt(&self.name(name).to_string())
    }

    pub(crate) fn is_due_for_collection(&self) -> bool {
        self.size > self.collect_at
    }

    /// Frees every string that is neither in `live` nor a bound prefix or its namespace.
    pub(crate) fn collect(&mut self, live: impl Iterator<Item = Symbol>) {
        let mut marked: Vec<bool> =
            self.entries.iter().map(|entry| entry.binding.is_some()).collect();
        let mut roots = 0;
        for symbol in live.chain(self.entries.iter().filter_map(|entry| entry.binding)) {
            marked[symbol.0 as usize] = true;
            if let Some(prefix) = self[symbol].declares {
                marked[prefix.0 as usize] = true;
            }
            roots += 1;
        }
        let empty = self[Symbol::EMPTY].text.clone();
        self.by_text.retain(|text, symbol| {
            if !marked[symbol.0 as usize] {
                self.size -= text.len() + ENTRY_SIZE;
                self.entries[symbol.0 as usize].text = empty.clone();
                self.free.push(*symbol);
            }
            marked[symbol.0 as usize]
        });
        // Waiting until the table has doubled keeps the time of all collections linear.
        self.collect_at = 2 * self.size + 4 * (roots + self.entries.len()) + LEAST_TO_COLLECT;
    }
}

impl Entry {
    fn new(text: Arc<str>, declares: Option<Symbol>) -> Self {
        let is_simple_name = is_simple_name(&text);
        let mut bytes = [0; 32];
        let short = NonZeroU8::new(text.len() as u8)
            .filter(|_| is_simple_name && text.len() <= bytes.len())
            .map(|length| {
                bytes[..text.len()].copy_from_slice(text.as_bytes());
                Short { bytes, length }
            });
        Self { text, is_simple_name, short, declares, binding: None, bound_in_tag: 0 }
    }
}

impl Index<Symbol> for Names {
    type Output = Entry;

    #[inline]
    fn index(&self, symbol: Symbol) -> &Entry {
        &self.entries[symbol.0 as usize]
    }
}

impl IndexMut<Symbol> for Names {
    #[inline]
    fn index_mut(&mut self, symbol: Symbol) -> &mut Entry {
        &mut self.entries[symbol.0 as usize]
    }
}
