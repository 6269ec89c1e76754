//! The names of types.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::many0;
use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;

use super::tokens::{Parsed, any_keyword, items, name_parts};

/// In a cast, a length that is left out is 30.
const CAST_LENGTH: u32 = 30;

/// A type as a script names it.
#[derive(Clone)]
pub struct TypeName {
    /// In lower case, as the name is. A type of the server's own has none, or `sys`.
    pub(crate) schema: Option<String>,
    pub(crate) name: String,
    /// What stands in its parentheses.
    sizes: Vec<String>,
}

/// `[sys].[Decimal](18, 3)`, or `double precision`.
pub(crate) fn type_name(input: &str) -> Parsed<'_, TypeName> {
    let (mut rest, mut parts) = name_parts(input)?;
    let mut name = parts.pop().unwrap_or_default().to_lowercase();
    if matches!(name.as_str(), "double" | "national" | "char" | "character" | "binary") {
        let (after, words) =
            many0(any_keyword(&["precision", "char", "character", "text", "varying"]))
                .parse(rest)?;
        name.extend(words.into_iter().flat_map(|word| [" ", word]));
        rest = after;
    }
    let (rest, sizes) = opt(items).parse(rest)?;
    let sizes = sizes.into_iter().flatten().map(str::to_lowercase).collect();
    let schema = parts.pop().map(|schema| schema.to_lowercase());
    Ok((rest, TypeName { schema, name, sizes }))
}

impl TypeName {
    /// The type of a column that is declared so, unless it is an alias.
    pub(crate) fn declared(&self) -> DeclaredType {
        let spelled = match self.sizes.join(",") {
            sizes if sizes.is_empty() => self.name.clone(),
            sizes => format!("{}({sizes})", self.name),
        };
        if self.is_alias() {
            return DeclaredType::plain(Type::Unknown, spelled);
        }
        DeclaredType::named(&self.name, &self.numbers(), spelled)
    }

    /// The type that a cast to it gives, which is `Unknown` for an alias.
    pub fn cast_target(&self) -> DeclaredType {
        if self.is_alias() {
            DeclaredType::default()
        } else {
            cast_target(&self.name, &self.numbers())
        }
    }

    fn is_alias(&self) -> bool {
        self.schema.as_ref().is_some_and(|schema| schema != "sys")
    }

    fn numbers(&self) -> Vec<Option<u32>> {
        self.sizes.iter().map(|size| size.parse().ok()).collect()
    }
}

/// The type that a cast to this name in lower case gives.
pub(crate) fn cast_target(name: &str, sizes: &[Option<u32>]) -> DeclaredType {
    let mut target = DeclaredType::named(name, sizes, "");
    if sizes.is_empty() && target.length == Some(1) {
        target.length = Some(CAST_LENGTH);
    }
    target
}
