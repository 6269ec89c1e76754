//! The ways in which text spells a value.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::{char, multispace0, none_of, one_of, u8 as decimal_byte};
use nom::combinator::{cond, cut, eof, map_opt, opt, value};
use nom::multi::{many_till, many1_count, separated_list0};
use nom::sequence::{delimited, preceded, terminated};
use sqltypes_core::kit::parse::{Fault, Parsed, expect};
use sqltypes_core::text::{decode_base64, decode_hex, strip_hex_prefix};
use sqltypes_core::{Result, bail};

use crate::SqlType;

/// How a column spells its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// Hex, as a rule after `0x`.
    PrefixedHex,
    /// Hex, as a rule without it.
    BareHex,
    /// PostgreSQL's `\xe610`, in which COPY doubles the backslash.
    Postgres,
    /// Python's `b'\xe6\x10'`, perhaps within `bytearray(...)`.
    Python,
    /// `[230, 16]`, perhaps within Node's `{"type":"Buffer","data":...}`.
    ByteList,
    /// `E6 10`, `E6-10`, `[E6 10]`, or Node's `<Buffer e6 10>`.
    SeparatedHex,
    /// Not bytes at all, but WKT, GeoJSON, a path or XML.
    Text,
    /// Standard or URL-safe base64.
    Base64,
}

impl Spelling {
    /// Replaces `out` with the bytes that `text` spells. For `Text`, that is an encoder's job.
    ///
    /// # Errors
    ///
    /// `Syntax` or `Malformed` if the text is not in this spelling, and `Truncated` if it is cut
    /// short.
    #[inline]
    pub fn decode(self, text: &str, out: &mut Vec<u8>) -> Result<()> {
        if text == "System.Byte[]" {
            bail!(
                Malformed,
                "found the text System.Byte[], which PowerShell's Export-Csv writes in place of the \
                 bytes; export the column again as CONVERT(varchar(max), CAST(x AS varbinary(max)), 1)"
            );
        }
        let grammar = match self {
            Self::PrefixedHex | Self::BareHex | Self::Text => return decode_hex(text, out),
            Self::Postgres => return decode_hex(after_postgres_prefix(text).unwrap_or(text), out),
            Self::Base64 => return decode_base64(text, out),
            Self::Python => python,
            Self::ByteList => byte_list,
            Self::SeparatedHex => separated_hex,
        };
        if self == Self::SeparatedHex && text.contains(" more byte") {
            bail!(
                Truncated,
                "the value is cut short: Node prints only a Buffer's first 50 bytes; print its toString('hex')"
            );
        }
        let mut whole = terminated(grammar, expect("the end of the bytes", eof));
        *out = whole.parse(text).map_err(|fault| Fault::in_text(fault, text))?.1;
        Ok(())
    }

    /// Whether the text spells a good value of this type.
    pub fn spells(self, sql_type: SqlType, text: &str) -> bool {
        let mut bytes = Vec::new();
        self.decode(text, &mut bytes).is_ok() && sql_type.takes(&bytes)
    }

    /// The spelling of a column that starts with these values.
    ///
    /// `5AC0` is both hex and base64, and `[88]` both hex and a list. So the one that gives the most
    /// good values wins, then the one that fits the most, and the earliest a tie.
    pub fn of_column(sql_type: SqlType, texts: &[&str]) -> Self {
        let has_prefix = texts.iter().any(|text| strip_hex_prefix(text).is_some());
        let hex = if has_prefix { Self::PrefixedHex } else { Self::BareHex };
        let candidates = [
            hex,
            Self::Postgres,
            Self::Python,
            Self::ByteList,
            Self::SeparatedHex,
            Self::Text,
            Self::Base64,
        ];
        let score = |spelling: &Self| match spelling.count_good_and_fitting(sql_type, texts) {
            // With no good value at all, damaged hex must not pass for base64.
            (good, _) if *spelling == Self::Base64 && has_prefix => (good, 0),
            counts => counts,
        };
        candidates.into_iter().rev().max_by_key(score).unwrap_or(hex)
    }

    /// How many of the texts spell a good value, and how many at least look like this spelling.
    fn count_good_and_fitting(self, sql_type: SqlType, texts: &[&str]) -> (usize, usize) {
        if self == Self::Text {
            return (texts.iter().filter(|text| is_text_of(sql_type, text)).count(), 0);
        }
        let mut good = 0;
        let mut fitting = 0;
        let mut bytes = Vec::new();
        for text in texts {
            let gives_bytes = self.may_be(text) && self.decode(text, &mut bytes).is_ok();
            good += usize::from(gives_bytes && sql_type.takes(&bytes));
            fitting += usize::from(gives_bytes || self.has_its_mark(text));
        }
        (good, fitting)
    }

    /// The spelling of a value on its own. What can be hex is hex, and base64 must give a good value
    /// or the start of one.
    pub(crate) fn of_value(sql_type: SqlType, text: &str) -> Self {
        if strip_hex_prefix(text).is_some() || text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Self::BareHex;
        }
        match Self::of_column(sql_type, &[text]) {
            Self::Base64 if text.ends_with('=') || Self::Base64.spells(sql_type, text) => {
                Self::Base64
            }
            Self::Base64 | Self::BareHex if is_start_in_base64(sql_type, text) => Self::Base64,
            Self::Base64 => Self::BareHex,
            spelling => spelling,
        }
    }

    /// The whole bytes before the place where a text was cut, if it shows that it was: by an
    /// ellipsis, by half a byte, or by a bracket or quote that is not closed.
    pub(crate) fn before_cut(self, text: &str) -> Option<Vec<u8>> {
        /// No spelling takes more characters than this for one byte.
        const LONGEST_BYTE: usize = 5;
        let shown = text.find("...").or_else(|| text.find('…')).map_or(text, |end| &text[..end]);
        let endings: &[&str] = match self {
            Self::Python => &["'", "\"", "')", "\")"],
            Self::ByteList => &["]", "]}"],
            Self::SeparatedHex => &["]", ""],
            _ => &[""],
        };
        let is_hex = matches!(self, Self::BareHex | Self::PrefixedHex | Self::Postgres);
        let is_part_of_a_byte = |rest: &str| match self {
            _ if is_hex => rest.bytes().all(|byte| byte.is_ascii_hexdigit()),
            Self::Python => rest.is_empty() || rest.starts_with('\\'),
            _ => rest.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/_-, ".contains(&byte)),
        };
        let mut bytes = Vec::new();
        for end in (shown.len().saturating_sub(LONGEST_BYTE)..=shown.len()).rev() {
            let Some((start, rest)) = shown.split_at_checked(end) else { continue };
            let closes =
                |ending: &&str| self.decode(&format!("{start}{ending}"), &mut bytes).is_ok();
            if is_part_of_a_byte(rest) && endings.iter().any(closes) {
                return Some(bytes).filter(|bytes| !bytes.is_empty());
            }
        }
        None
    }

    /// Whether text has a mark that only this spelling has.
    fn has_its_mark(self, text: &str) -> bool {
        match self {
            Self::Postgres => after_postgres_prefix(text).is_some(),
            Self::Python => ["b'", "b\"", "bytearray("].iter().any(|mark| text.starts_with(mark)),
            Self::ByteList => {
                let is_node_buffer = text.starts_with('{') && text.contains("Buffer");
                let is_list = text.starts_with('[') && text.contains(',');
                is_node_buffer || is_list && !text.contains(char::is_alphabetic)
            }
            Self::SeparatedHex => text.starts_with("<Buffer "),
            _ => false,
        }
    }

    /// Keeps apart the spellings whose grammars would also take plain hex.
    fn may_be(self, text: &str) -> bool {
        match self {
            Self::Postgres => self.has_its_mark(text),
            Self::SeparatedHex => text.len() <= 2 || text.contains([' ', '-', ':', '[', ',']),
            _ => true,
        }
    }
}

/// Whether the text looks like WKT, a path or XML that this type can be made from.
fn is_text_of(sql_type: SqlType, text: &str) -> bool {
    match SqlType::of_text(text) {
        // GML is a shape, and XML too.
        Some(SqlType::Geometry) => {
            sql_type.is_spatial() || sql_type == SqlType::Xml && text.starts_with('<')
        }
        looks_like => looks_like == Some(sql_type),
    }
}

/// Whether the text is base64 for the header of a shape or of Binary XML.
fn is_start_in_base64(sql_type: SqlType, text: &str) -> bool {
    let start = Spelling::Base64.before_cut(text).unwrap_or_default();
    match start[..] {
        [0xDF, 0xFF, ..] => sql_type == SqlType::Xml,
        [_, _, _, 0, 1 | 2, ..] => sql_type.is_spatial(),
        _ => false,
    }
}

fn after_postgres_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("\\x").or_else(|| text.strip_prefix("\\\\x"))
}

fn hex_byte<'a>(fewest_digits: usize) -> impl Parser<&'a str, Output = u8, Error = Fault> {
    map_opt(take_while_m_n(fewest_digits, 2, |it: char| it.is_ascii_hexdigit()), |digits| {
        u8::from_str_radix(digits, 16).ok()
    })
}

fn python(input: &str) -> Parsed<&str, Vec<u8>> {
    let literal = |input| {
        let (input, quote) = expect("b and a quote", preceded(char('b'), one_of("'\"")))(input)?;
        let named =
            alt((value(b'\n', char('n')), value(b'\r', char('r')), value(b'\t', char('t'))));
        let escape =
            alt((preceded(char('x'), hex_byte(2)), named, one_of("\\'\"").map(|it| it as u8)));
        let plain = map_opt(none_of("\\"), |it| it.is_ascii().then_some(it as u8));
        let byte =
            expect("a byte or the closing quote", alt((preceded(char('\\'), escape), plain)));
        many_till(cut(byte), char(quote)).map(|(bytes, _)| bytes).parse(input)
    };
    alt((preceded(tag("bytearray("), cut(terminated(literal, expect("`)`", char(')'))))), literal))
        .parse(input)
}

fn byte_list(input: &str) -> Parsed<&str, Vec<u8>> {
    let token = |text| delimited(multispace0, tag(text), multispace0);
    // Java's and Spark's bytes have a sign.
    let negative =
        map_opt(preceded(char('-'), decimal_byte), |it| (it <= 128).then(|| it.wrapping_neg()));
    let bytes = separated_list0(token(","), alt((decimal_byte, negative)));
    let kind = || (token("\"type\""), token(":"), token("\"Buffer\""));
    let (input, node) =
        opt((token("{"), opt((kind(), token(","))), token("\"data\""), token(":"))).parse(input)?;
    let (input, bytes) = delimited(
        expect("`[`", token("[")),
        bytes,
        expect("a number up to 255, or `]`", token("]")),
    )
    .parse(input)?;
    let end = cond(node.is_some(), expect("`}`", (opt((token(","), kind())), token("}"))));
    value(bytes, end).parse(input)
}

fn separated_hex(input: &str) -> Parsed<&str, Vec<u8>> {
    let gap = || many1_count(one_of(" -:,\t\r\n"));
    let byte = || preceded(opt(tag("0x")), hex_byte(1));
    let (input, open) =
        terminated(opt(alt((tag("["), tag("<Buffer")))), multispace0).parse(input)?;
    let (input, bytes) = separated_list0(gap(), byte()).parse(input)?;
    let close = cond(open.is_some(), expect("a byte in hex, or the closing bracket", one_of("]>")));
    value(bytes, (multispace0, close)).parse(input)
}
