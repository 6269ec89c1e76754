//! The options of reading, writing and printing.

/// The limits and the strictness that reading and writing share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) document: bool,
    pub(crate) max_depth: usize,
    pub(crate) max_nested_documents: usize,
}

impl Default for Rules {
    fn default() -> Self {
        Self { document: false, max_depth: 4096, max_nested_documents: 256 }
    }
}

macro_rules! rule_setters {
    () => {
        /// The default options.
        pub fn new() -> Self {
            Self::default()
        }

        /// Whether to demand one root element with no text beside it. By default a fragment will
        /// do, as in an `xml` column.
        #[must_use]
        pub fn document(self, document: bool) -> Self {
            Self { rules: Rules { document, ..self.rules }, ..self }
        }

        /// How deep elements may nest. The default is 4,096.
        #[must_use]
        pub fn max_depth(self, max_depth: usize) -> Self {
            Self { rules: Rules { max_depth, ..self.rules }, ..self }
        }

        /// How deep documents may nest. The default is 256.
        #[must_use]
        pub fn max_nested_documents(self, max_nested_documents: usize) -> Self {
            Self { rules: Rules { max_nested_documents, ..self.rules }, ..self }
        }
    };
}

/// How a [`Reader`](crate::Reader) reads.
///
/// ```
/// use sqltypes_binxml::{ErrorKind, ReadOptions, Reader, TextOptions, from_text};
///
/// let fragment = from_text("<a/><b/>")?;
/// let reader = Reader::with_options(&fragment, ReadOptions::new().document(true));
/// let refused = reader.write_text(&mut String::new(), TextOptions::new()).unwrap_err();
/// assert_eq!(refused.kind(), ErrorKind::Malformed);
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    pub(crate) rules: Rules,
    pub(crate) strict: bool,
}

impl ReadOptions {
    rule_setters!();

    /// Whether to refuse what the specification forbids although it is harmless: version 0, token
    /// ED, wrong low bits in XSD dates, digits beyond a decimal's precision, and other spellings
    /// of `xmlns`. Some of Microsoft's own files have these.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }
}

/// A version of the format. Version 2 adds the date and time types of SQL Server 2008.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Version {
    /// What untyped columns hold.
    #[default]
    V1 = 1,
    /// What typed columns hold.
    V2 = 2,
}

/// How a [`Writer`](crate::Writer) writes.
#[derive(Clone, Copy, Debug)]
pub struct WriteOptions {
    pub(crate) rules: Rules,
    pub(crate) version: Version,
    pub(crate) max_names: usize,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self { rules: Rules::default(), version: Version::V2, max_names: 65_536 }
    }
}

impl WriteOptions {
    rule_setters!();

    /// The version to write. The default is 2, which holds every value.
    #[must_use]
    pub fn version(self, version: Version) -> Self {
        Self { version, ..self }
    }

    /// How many entries the name tables may have before they are flushed. The default is 65,536.
    #[must_use]
    pub fn max_names(self, max_names: usize) -> Self {
        Self { max_names, ..self }
    }
}

/// How events become text.
#[derive(Clone, Copy, Debug)]
pub struct TextOptions {
    pub(crate) lenient: bool,
    pub(crate) pretty: bool,
    pub(crate) analysis_services: bool,
    pub(crate) max_expansion: u32,
    pub(crate) uses_vectors: bool,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self {
            lenient: false,
            pretty: false,
            analysis_services: false,
            max_expansion: 100,
            uses_vectors: true,
        }
    }
}

impl TextOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Turns the vector kernels off, so that a benchmark can time the loop that other processors use.
    #[doc(hidden)]
    #[must_use]
    pub fn portable(self) -> Self {
        Self { uses_vectors: false, ..self }
    }

    /// Whether a value's character that XML forbids becomes a reference such as `&#x1;`, which
    /// most parsers refuse, rather than an error.
    #[must_use]
    pub fn lenient(self, lenient: bool) -> Self {
        Self { lenient, ..self }
    }

    /// Whether to indent. An element that has text, or `xml:space="preserve"`, stays as it is with
    /// all that is in it. Since text may come last, the whole output is held in memory.
    #[must_use]
    pub fn pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Whether token 07 is signed and token 88 unsigned, as Analysis Services and the specification
    /// have it. SQL Server and .NET have it the other way round.
    #[must_use]
    pub fn analysis_services(self, analysis_services: bool) -> Self {
        Self { analysis_services, ..self }
    }

    /// The text may be this many times the bytes read so far, plus 1 MiB. The default is 100.
    #[must_use]
    pub fn max_expansion(self, max_expansion: u32) -> Self {
        Self { max_expansion, ..self }
    }

    /// Whether [`pretty`](Self::pretty) is set.
    pub fn is_pretty(self) -> bool {
        self.pretty
    }

    /// How long the text of `input` bytes may be.
    #[inline]
    pub(crate) fn max_length(self, input: u64) -> u64 {
        input.saturating_mul(self.max_expansion.into()).saturating_add(1 << 20)
    }
}
