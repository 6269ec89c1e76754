//! What a document has, and its text cannot say.

use crate::model::names::Names;
use crate::{Event, Text, Value};

/// The kinds of loss that a text has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Losses {
    /// A parser makes a line feed of one in markup.
    pub carriage_return: bool,
    /// A QName value's prefix stands for another namespace, or for none.
    pub namespace: bool,
}

#[derive(Default)]
pub(super) struct LossFinder {
    pub(super) found: Losses,
    /// The prefix and namespace of QName values in a start tag, whose declarations may come last.
    waiting: Vec<[String; 2]>,
}

impl LossFinder {
    /// Whether it must be told of the end of the attributes.
    pub(super) fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(super) fn note(&mut self, event: Event<'_>) {
        let has_return = |text: Text<'_>| text.code_units().any(|unit| unit == 0x0D);
        self.found.carriage_return |= match event {
            Event::CData(text)
            | Event::Comment(text)
            | Event::ProcessingInstruction { data: text, .. } => has_return(text),
            Event::DocType(it) => {
                [it.system, it.public, it.subset].into_iter().flatten().any(has_return)
            }
            Event::Value(Value::QName(name)) if !self.found.namespace => {
                self.waiting.push([name.prefix, name.namespace].map(String::from));
                false
            }
            _ => false,
        };
    }

    /// Checks the waiting values, once all declarations that hold for them are known.
    pub(super) fn settle(&mut self, names: &Names) {
        for [prefix, namespace] in self.waiting.drain(..) {
            let bound = names.find(&prefix).and_then(|prefix| names[prefix].binding);
            self.found.namespace |= bound.map_or("", |it| &names[it].text) != namespace;
        }
    }
}
