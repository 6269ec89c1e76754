//! The header and the tokens, in the words and the order of MS-BINXML's section 2.
//!
//! This is a streaming parser with no state. `Incomplete` means: get that many more bytes, and try
//! again from the start of the token. Data is measured and never scanned, so trying again is cheap.
//! Which token may follow which is `Structure`'s business, and what a value means is in `values`.

use nom::Parser;
use nom::combinator::{cond, peek};
use nom::sequence::preceded;
use sqltypes_core::kit::parse::{
    Fault, Parsed, byte, checked, field, refuse, scalar, slice, varint,
};
use sqltypes_core::temporal::time_size;
use sqltypes_core::{bail, error};

use crate::Version;
use crate::model::token::{Payload, SIGNATURE, Token, UTF_16};

type Bytes<'a, T> = Parsed<&'a [u8], T>;

/// What the grammar must know of the document in order to read a token.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    /// How many names and QNames are defined.
    pub(crate) names: usize,
    pub(crate) qnames: usize,
    pub(crate) strict: bool,
    pub(crate) more_may_come: bool,
}

/// A part of the input. It borrows nothing, so that the caller can refill its buffer in a loop.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    /// How many bytes lie between the span's start and the end of the input.
    left: usize,
    pub(crate) length: usize,
}

impl Span {
    /// Gives the span's bytes and all that follow. The argument must end where the parser's input
    /// did.
    #[inline]
    pub(crate) fn onwards(self, input: &[u8]) -> &[u8] {
        &input[input.len() - self.left..]
    }
}

/// A token. Names and QNames are numbers from 1, and name 0 is the empty one.
#[derive(Clone, Copy)]
pub(crate) enum Item {
    XmlDecl {
        version: Span,
        encoding: Option<Span>,
        standalone: Option<bool>,
    },
    DocTypeDecl {
        name: Span,
        system: Option<Span>,
        public: Option<Span>,
        subset: Option<Span>,
    },
    Comment(Span),
    Pi {
        target: usize,
        data: Span,
    },
    Element(usize),
    Attribute(usize),
    EndAttributes,
    EndElement,
    /// A chunk of a section.
    CData {
        text: Span,
        is_last: bool,
    },
    Nest(Version),
    EndNest,
    Extension(Span),
    NameDef(Span),
    /// The namespace, the prefix and the local name.
    QNameDef([usize; 3]),
    Flush,
    /// An atomic value's bytes, without their count.
    Value(Token, Span),
    QNameValue(usize),
    EmbeddedText(Span),
}

/// 2.1.1: `signature version encoding`.
pub(crate) fn header(input: &[u8], context: Context) -> Bytes<'_, Version> {
    let signature = checked(field("a header"), |found @ [first, second]| match found {
        SIGNATURE => Ok(()),
        _ => bail!(
            Malformed,
            "expected Binary XML's signature DF FF, found {first:02X} {second:02X}"
        ),
    });
    let rest = checked(field("a header"), |[_, _, version, encoding @ ..]: [u8; 5]| {
        if encoding != UTF_16 {
            bail!(
                Malformed,
                "expected code page 1200 in the header, found {}",
                u16::from_le_bytes(encoding)
            );
        }
        match version {
            0 if !context.strict => Ok(Version::V1),
            1 => Ok(Version::V1),
            2 => Ok(Version::V2),
            other => bail!(Malformed, "expected version 1 or 2 in the header, found {other}"),
        }
    });
    let parsed = preceded(peek(signature), rest).parse(input);
    parsed.map_err(|fault| Fault::or_incomplete(fault, context.more_may_come))
}

/// Any token.
#[inline]
pub(crate) fn token(input: &[u8], context: Context) -> Bytes<'_, Item> {
    let parsed = match byte("a token")(input) {
        Ok((input, token)) => after_token(input, Token(token), context),
        Err(fault) => Err(fault),
    };
    parsed.map_err(|fault| Fault::or_incomplete(fault, context.more_may_come))
}

#[inline]
fn after_token(input: &[u8], token: Token, context: Context) -> Bytes<'_, Item> {
    let optional = |token| optional_textdata(token, context);
    let name = |input| name(input, context);
    let qname = |input| qname(input, context);
    match token {
        // 2.1.2: XMLDECL-TOKEN textdata [ENCODING-TOKEN textdata] standalone
        Token::DECLARATION => (textdata("an XML version"), optional(Token::ENCODING), standalone)
            .map(|(version, encoding, standalone)| Item::XmlDecl { version, encoding, standalone })
            .parse(input),
        // 2.1.3: DOCTYPEDECL-TOKEN textdata [SYSTEM-TOKEN textdata] [PUBLIC-TOKEN ..] [SUBSET-TOKEN ..]
        Token::DOCTYPE => (
            textdata("a DOCTYPE"),
            optional(Token::SYSTEM),
            optional(Token::PUBLIC),
            optional(Token::SUBSET),
        )
            .map(|(name, system, public, subset)| Item::DocTypeDecl {
                name,
                system,
                public,
                subset,
            })
            .parse(input),
        // 2.1.4: COMMENT-TOKEN textdata, and PI-TOKEN name textdata
        Token::COMMENT => textdata("a comment").map(Item::Comment).parse(input),
        Token::PI => (name, textdata("a processing instruction"))
            .map(|(target, data)| Item::Pi { target, data })
            .parse(input),
        // 2.1.6: ELEMENT-TOKEN qname [1*attribute ENDATTRIBUTES-TOKEN] content ENDELEMENT-TOKEN
        Token::ELEMENT => qname.map(Item::Element).parse(input),
        Token::ATTRIBUTE => qname.map(Item::Attribute).parse(input),
        Token::END_ATTRIBUTES => Ok((input, Item::EndAttributes)),
        Token::END_ELEMENT => Ok((input, Item::EndElement)),
        // 2.1.8: 1*(CDATA-TOKEN textdata) CDATAEND-TOKEN
        Token::CDATA => (textdata("CDATA"), cdata_end)
            .map(|(text, is_last)| Item::CData { text, is_last })
            .parse(input),
        // 2.1.9: NEST-TOKEN document ENDNEST-TOKEN
        Token::NEST => header(input, context).map(|(rest, version)| (rest, Item::Nest(version))),
        Token::END_NEST => Ok((input, Item::EndNest)),
        // 2.1.10: EXTN-TOKEN length32 *byte
        Token::EXTENSION => counted(1, false, "an extension").map(Item::Extension).parse(input),
        // 2.2: NAMEDEF-TOKEN textdata, and QNAMEDEF-TOKEN namespaceuri prefix localname
        Token::DEFINE_NAME => textdata("a name").map(Item::NameDef).parse(input),
        Token::DEFINE_QNAME => {
            (name, name, name).map(|parts| Item::QNameDef(parts.into())).parse(input)
        }
        Token::FLUSH => Ok((input, Item::Flush)),
        // The specification lacks this token, but Microsoft's reader has it.
        Token::EMBEDDED_TEXT if !context.strict => {
            textdata("embedded XML").map(Item::EmbeddedText).parse(input)
        }
        // 2.3 and 2.4: atomicvalue
        _ => {
            let value = |span| Item::Value(token, span);
            match token.payload() {
                Some(Payload::Fixed(size)) => span(size.into(), "a value").map(value).parse(input),
                Some(Payload::Counted { unit, long }) => {
                    counted(unit, long, "a value").map(value).parse(input)
                }
                Some(Payload::Timed(more)) => timed(more).map(value).parse(input),
                Some(Payload::QName) => qname.map(Item::QNameValue).parse(input),
                None => Err(refuse(error!(
                    Malformed,
                    "expected a token that may stand here, found {token}"
                ))),
            }
        }
    }
}

#[inline]
fn span<'a>(length: u64, what: &'static str) -> impl Fn(&'a [u8]) -> Bytes<'a, Span> {
    move |input| {
        slice(length, what)
            .map(|it: &[u8]| Span { left: input.len(), length: it.len() })
            .parse(input)
    }
}

/// 2.3.2: a `length32`, or a `length64` if `long`. Then that many units.
#[inline]
fn counted<'a>(
    unit: u8,
    long: bool,
    what: &'static str,
) -> impl Parser<&'a [u8], Output = Span, Error = Fault> {
    varint(if long { 63 } else { 31 }, "a length")
        .flat_map(move |count| span(count * u64::from(unit), what))
}

/// 2.3.8: a count of UTF-16 code units, and those.
fn textdata<'a>(what: &'static str) -> impl Parser<&'a [u8], Output = Span, Error = Fault> {
    counted(2, false, what)
}

fn optional_textdata<'a>(
    token: Token,
    context: Context,
) -> impl Fn(&'a [u8]) -> Bytes<'a, Option<Span>> {
    move |input| {
        // Only the next byte can tell, so it is waited for.
        let (_, next) =
            cond(context.more_may_come || !input.is_empty(), byte("a token")).parse(input)?;
        cond(next == Some(token.0), preceded(byte("a token"), textdata("text"))).parse(input)
    }
}

fn standalone(input: &[u8]) -> Bytes<'_, Option<bool>> {
    checked(byte("the standalone flag"), |code| match code {
        0 => Ok(None),
        1 | 2 => Ok(Some(code == 1)),
        _ => bail!(Malformed, "expected 0, 1 or 2 for standalone, found {code}"),
    })(input)
}

/// Whether the section ends here. If not, its next chunk follows.
fn cdata_end(input: &[u8]) -> Bytes<'_, bool> {
    match byte("the end of CDATA").map(Token).parse(input)? {
        (rest, Token::END_CDATA) => Ok((rest, true)),
        (_, Token::CDATA) => Ok((input, false)),
        (_, other) => {
            Err(refuse(error!(Malformed, "expected more CDATA or its end, found token {other}")))
        }
    }
}

/// 2.2.2: the number of a name that has been defined.
fn name(input: &[u8], context: Context) -> Bytes<'_, usize> {
    checked(varint(31, "a name's index"), |index| match index as usize {
        index if index <= context.names => Ok(index),
        _ => bail!(Malformed, "expected a defined name, found number {index}"),
    })(input)
}

/// 2.2.4: the number of a QName that has been defined.
#[inline]
fn qname(input: &[u8], context: Context) -> Bytes<'_, usize> {
    checked(varint(31, "a name's index"), |index| match index as usize {
        index @ 1.. if index <= context.qnames => Ok(index),
        _ => bail!(Malformed, "expected a defined QName, found number {index}"),
    })(input)
}

/// 2.4.2: a precision, a time of the size that it gives, and `more` bytes.
fn timed<'a>(more: u8) -> impl Parser<&'a [u8], Output = Span, Error = Fault> {
    checked(peek(scalar::precision), time_size)
        .flat_map(move |size| span((1 + size + more).into(), "a time"))
}
