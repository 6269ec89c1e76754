//! What a document is made of, and the rules that it keeps, whichever way it is going.

pub(crate) mod code_page;
mod conversions;
pub(crate) mod event;
pub(crate) mod markup;
pub(crate) mod name;
pub(crate) mod names;
pub(crate) mod options;
pub(crate) mod origin;
pub(crate) mod scope;
pub(crate) mod structure;
pub(crate) mod syntax;
pub(crate) mod text;
pub(crate) mod token;
pub(crate) mod value;
