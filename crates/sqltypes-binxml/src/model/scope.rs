//! The open elements, and the rules of Namespaces in XML.

use std::collections::HashSet;

use sqltypes_core::message::excerpt;
use sqltypes_core::{Error, Result, bail, error};

use crate::model::names::{Names, QName, Symbol};

/// Up to this many attributes are searched for a duplicate one by one.
const FEW_ATTRIBUTES: usize = 16;

/// A prefix that an open element has bound.
struct Binding {
    prefix: Symbol,
    outer: Option<Symbol>,
    depth: usize,
}

pub(crate) struct Scope {
    pub(crate) names: Names,
    open: Vec<QName>,
    bindings: Vec<Binding>,
    /// Counts the start tags that need a close look at namespaces.
    tag: u64,
    /// Whether this start tag has a prefix that is not yet known to be bound rightly.
    has_unresolved_prefixes: bool,
    attributes: Vec<QName>,
    many_attributes: HashSet<(Symbol, Symbol)>,
    /// The prefixes that the last start tag used without declaring them, in order of first use.
    pub(crate) missing: Vec<Symbol>,
}

impl Scope {
    pub(crate) fn new() -> Self {
        Self {
            names: Names::new(),
            open: Vec::new(),
            bindings: Vec::new(),
            tag: 1,
            has_unresolved_prefixes: false,
            attributes: Vec::new(),
            many_attributes: HashSet::new(),
            missing: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn innermost(&self) -> Option<QName> {
        self.open.last().copied()
    }

    /// Frees the strings that neither this scope nor `tables` needs, if it is time to.
    pub(crate) fn collect_if_due(&mut self, tables: impl Iterator<Item = Symbol>) {
        if self.names.is_due_for_collection() {
            let in_tags = self.open.iter().chain(&self.attributes).flat_map(|name| name.symbols());
            self.names.collect(
                tables.chain(in_tags).chain(self.bindings.iter().filter_map(|it| it.outer)),
            );
        }
    }

    #[inline]
    pub(crate) fn start(&mut self, name: QName) {
        self.open.push(name);
        self.attributes.clear();
        self.has_unresolved_prefixes = self.names[name.prefix].binding != Some(name.namespace);
    }

    /// Whether closing the start tag has anything to check.
    #[inline]
    pub(crate) fn has_unresolved_prefixes(&self) -> bool {
        self.has_unresolved_prefixes
    }

    /// If the attribute declares a namespace, the prefix, and whether it is spelled as specified.
    #[inline]
    pub(crate) fn declared_prefix(&self, name: QName) -> Option<(Symbol, bool)> {
        if !matches!(name.namespace, Symbol::EMPTY | Symbol::XMLNS_NAMESPACE) {
            return None;
        }
        let specified = name.namespace == Symbol::EMPTY;
        match (name.prefix, name.local) {
            (Symbol::EMPTY, Symbol::XMLNS) => Some((Symbol::EMPTY, false)),
            (Symbol::XMLNS, Symbol::EMPTY) => Some((Symbol::EMPTY, specified)),
            (Symbol::XMLNS, prefix) => Some((prefix, false)),
            (both, Symbol::EMPTY) => self.names[both].declares.map(|prefix| (prefix, specified)),
            _ => None,
        }
    }

    /// A writer that knows no namespaces gives `xmlns` as a local name, among elements that have
    /// none. Like .NET, we pass that on as an ordinary attribute.
    pub(crate) fn is_plain_xmlns(&self, name: QName) -> bool {
        name.symbols() == [Symbol::EMPTY, Symbol::EMPTY, Symbol::XMLNS]
            && self.innermost().is_some_and(|element| element.namespace == Symbol::EMPTY)
            && self.names[Symbol::EMPTY].binding == Some(Symbol::EMPTY)
    }

    #[inline]
    pub(crate) fn attribute(&mut self, name: QName) -> Result<()> {
        let expanded = |name: &QName| (name.namespace, name.local);
        let is_new = match self.attributes.len() {
            ..FEW_ATTRIBUTES => {
                self.attributes.iter().all(|other| expanded(other) != expanded(&name))
            }
            _ => self.is_new_among_many(name),
        };
        if !is_new {
            return Err(self.duplicate(name));
        }
        self.has_unresolved_prefixes |=
            name.namespace != Symbol::EMPTY || name.prefix != Symbol::EMPTY;
        self.attributes.push(name);
        Ok(())
    }

    #[cold]
    fn duplicate(&self, name: QName) -> Error {
        error!(Malformed, "the attribute {} appears twice", self.names.quoted(name))
    }

    #[inline(never)]
    fn is_new_among_many(&mut self, name: QName) -> bool {
        if self.attributes.len() == FEW_ATTRIBUTES {
            // This makes a new set, since clearing one takes time for all that it once held.
            self.many_attributes =
                self.attributes.iter().map(|name| (name.namespace, name.local)).collect();
        }
        self.many_attributes.insert((name.namespace, name.local))
    }

    /// Binds a prefix for the element whose start tag is open.
    pub(crate) fn declare(&mut self, prefix: Symbol, namespace: Symbol) -> Result<()> {
        let reason = match (prefix, namespace) {
            (Symbol::XMLNS, _) | (_, Symbol::XMLNS_NAMESPACE) => {
                "`xmlns` and its namespace are reserved"
            }
            _ if (prefix == Symbol::XML) != (namespace == Symbol::XML_NAMESPACE) => {
                "`xml` and its namespace go only with each other"
            }
            (_, Symbol::EMPTY) if prefix != Symbol::EMPTY => "a prefix needs a namespace",
            _ if self.names[prefix].bound_in_tag == self.tag => "this element has it for another",
            _ => {
                let depth = self.open.len();
                let entry = &mut self.names[prefix];
                entry.bound_in_tag = self.tag;
                self.bindings.push(Binding {
                    prefix,
                    outer: entry.binding.replace(namespace),
                    depth,
                });
                return Ok(());
            }
        };
        Err(self.cannot_bind(prefix, namespace, reason))
    }

    #[cold]
    fn cannot_bind(&self, prefix: Symbol, namespace: Symbol, reason: &str) -> Error {
        let [prefix, namespace] =
            [prefix, namespace].map(|symbol| excerpt(&self.names[symbol].text));
        error!(
            Malformed,
            "the prefix {prefix} cannot stand for the namespace {namespace}: {reason}"
        )
    }

    /// Checks the start tag's names against its declarations, and notes those that are missing.
    #[inline(never)]
    pub(crate) fn resolve_prefixes(&mut self) -> Result<()> {
        self.missing.clear();
        if let Some(element) = self.innermost() {
            self.use_prefix(element)?;
        }
        for index in 0..self.attributes.len() {
            match self.attributes[index] {
                QName { namespace: Symbol::EMPTY, prefix: Symbol::EMPTY, .. } => {}
                name if name.namespace == Symbol::XMLNS_NAMESPACE
                    && self.declared_prefix(name).is_some() => {}
                name @ QName { prefix: Symbol::EMPTY, .. } => {
                    bail!(
                        Malformed,
                        "the attribute {} has a namespace and so needs a prefix",
                        self.names.quoted(name)
                    )
                }
                name => self.use_prefix(name)?,
            }
        }
        self.tag += 1;
        self.has_unresolved_prefixes = false;
        Ok(())
    }

    fn use_prefix(&mut self, QName { namespace, prefix, .. }: QName) -> Result<()> {
        if self.names[prefix].binding == Some(namespace) {
            self.names[prefix].bound_in_tag = self.tag;
            return Ok(());
        }
        self.missing.push(prefix);
        self.declare(prefix, namespace)
    }

    #[inline]
    pub(crate) fn end(&mut self) -> Option<QName> {
        let depth = self.open.len();
        while let Some(binding) = self.bindings.last().filter(|binding| binding.depth == depth) {
            self.names[binding.prefix].binding = binding.outer;
            self.bindings.pop();
        }
        self.open.pop()
    }
}
