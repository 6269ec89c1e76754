//! The ways in which text spells a value.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::{char, multispace0, none_of, one_of, u8 as decimal_byte};
use nom::combinator::{cond, cut, eof, map_opt, opt, value};
use nom::multi::{many_till, many1_count, separated_list0};
use nom::sequence::{delimited, preceded, terminated};
use sqltypes_core::internal::{decode_base64, decode_hex, strip_hex_prefix};
use sqltypes_core::parse::{Fault, Parsed, expect};
use sqltypes_core::{Result, bail};

use super::raw::is_of_type;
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
        let mut whole = terminated(grammar, expect("the end of the bytes", eof));
        *out = whole.parse(text).map_err(|fault| Fault::in_text(fault, text))?.1;
        Ok(())
    }

    /// The spelling of a column that starts with these values.
    ///
    /// Whether the text spells a good value of this type.
    pub fn spells(self, sql_type: SqlType, text: &str) -> bool {
        let mut bytes = Vec::new();
        self.decode(text, &mut bytes).is_ok() && is_of_type(sql_type, &bytes)
    }

    /// `5AC0` is both hex and base64, and `[88]` both hex and a list. So the one that gives the most
    /// good values wins, then the one that fits the most, and the earliest a tie.
    pub fn of_column(sql_type: SqlType, texts: &[&str]) -> Self {
        let has_prefix = texts.iter().any(|text| strip_hex_prefix(text).is_some());
        let hex = if has_prefix { Self::PrefixedHex } else { Self::BareHex };
        let score = |spelling: Self| {
            let (mut bytes, mut good, mut fitting) = (Vec::new(), 0, 0);
            for text in texts {
                let is_text = spelling == Self::Text
                    && text_type(text).is_some_and(|it| {
                        it == sql_type
                            || it.is_spatial()
                                && (sql_type.is_spatial()
                                    || sql_type == SqlType::Xml && text.starts_with('<'))
                    });
                let spells = spelling != Self::Text
                    && spelling.may_be(text)
                    && spelling.decode(text, &mut bytes).is_ok();
                good += usize::from(is_text || spells && is_of_type(sql_type, &bytes));
                // With no good value at all, damaged hex must not pass for base64.
                fitting += usize::from(match spelling {
                    Self::Base64 => spells && !has_prefix,
                    _ => spells || spelling.has_its_mark(text),
                });
            }
            (good, fitting)
        };
        let others = [
            Self::Postgres,
            Self::Python,
            Self::ByteList,
            Self::SeparatedHex,
            Self::Text,
            Self::Base64,
        ];
        others.into_iter().rev().chain([hex]).max_by_key(|spelling| score(*spelling)).unwrap_or(hex)
    }

    /// The spelling of a value on its own. What can be hex is hex, and base64 must give a good value.
    pub fn of_value(sql_type: SqlType, text: &str) -> Self {
        if strip_hex_prefix(text).is_some() || text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Self::BareHex;
        }
        let mut bytes = Vec::new();
        match Self::of_column(sql_type, &[text]) {
            Self::Base64 if text.ends_with('=') => Self::Base64,
            Self::Base64
                if decode_base64(text, &mut bytes).is_err() || !is_of_type(sql_type, &bytes) =>
            {
                Self::BareHex
            }
            spelling => spelling,
        }
    }

    /// Whether text has a mark that only this spelling has.
    fn has_its_mark(self, text: &str) -> bool {
        match self {
            Self::Postgres => after_postgres_prefix(text).is_some(),
            Self::Python => ["b'", "b\"", "bytearray("].iter().any(|mark| text.starts_with(mark)),
            Self::ByteList => {
                text.starts_with('{') && text.contains("Buffer")
                    || text.starts_with('[')
                        && text.contains(',')
                        && !text.contains(char::is_alphabetic)
            }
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

/// The type whose text this looks like. Any shape counts as geometry.
pub fn text_type(text: &str) -> Option<SqlType> {
    let word =
        &text[..text.find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(text.len()).min(24)];
    let (upper, rest) = (word.to_ascii_uppercase(), &text[word.len()..]);
    let is_keyword =
        ["POINT", "LINESTRING", "POLYGON", "MULTI", "GEOMETRYC", "CIRCULAR", "COMPOUND", "CURVE"]
            .iter()
            .any(|start| upper.starts_with(start));
    let is_wkt = is_keyword && rest.starts_with([' ', '('])
        || upper == "FULLGLOBE"
        || upper == "SRID" && rest.starts_with('=');
    let is_geojson = text.starts_with('{')
        && ["\"coordinates\"", "\"geometr"].iter().any(|key| text.contains(key));
    let is_path = text.starts_with('/')
        && text.ends_with('/')
        && text.bytes().all(|it| b"/.-0123456789".contains(&it));
    let is_gml = text.starts_with('<')
        && ["\"http://www.opengis.net/gml", "'http://www.opengis.net/gml", "<FullGlobe "]
            .iter()
            .any(|it| text.contains(it));
    if is_wkt || is_geojson || is_gml {
        Some(SqlType::Geometry)
    } else if is_path {
        Some(SqlType::HierarchyId)
    } else {
        (text.starts_with('<') && text.ends_with('>') && !text.starts_with("<Buffer"))
            .then_some(SqlType::Xml)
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
