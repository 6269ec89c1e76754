//! sqlcmd's variables, which it replaces in the text before the server sees any of it.

use std::collections::HashMap;

use crate::grammar::statements::kinds::Statement;
use crate::grammar::statements::table::statement;
use crate::grammar::tokens::{gap, token};

/// How much longer than the script its text may become.
const MAX_GROWTH: usize = 64 << 20;

pub(super) struct Replaced {
    /// The text, with each line where it was.
    pub(super) text: String,
    /// The first variable that no `:setvar` has set, and how many lines come before it.
    pub(super) unset: Option<(String, u64)>,
}

/// Replaces each `$(name)` in a text that starts with a `:setvar`. `None` means that it grows too long.
pub(super) fn replace_variables(script: &str) -> Option<Replaced> {
    let mut values: HashMap<String, String> = HashMap::new();
    let mut replaced = Replaced { text: String::with_capacity(script.len()), unset: None };
    let mut rest = script;
    while let Ok((start, space)) = gap(rest) {
        replaced.text.push_str(space);
        let starts_line = rest.len() == script.len() || space.contains(['\n', '\r']);
        let command = (starts_line && start.starts_with(':')).then(|| statement(start));
        rest = match command {
            Some(Ok((after, (_, Statement::SetVariable(name, value))))) => {
                values.insert(name.to_lowercase(), value);
                after
            }
            _ => {
                let Some(piece) = next_piece(start) else {
                    rest = start;
                    break;
                };
                replaced.push(piece, &values, script.len() + MAX_GROWTH)?;
                &start[piece.len()..]
            }
        };
    }
    replaced.text.push_str(rest);
    Some(replaced)
}

/// A token. One that ends in `$` is taken with the name in parentheses after it.
fn next_piece(text: &str) -> Option<&str> {
    let (after, (_, spelled)) = token(text).ok()?;
    let name = spelled.ends_with('$').then(|| name_in_parentheses(after)).flatten();
    Some(&text[..spelled.len() + name.map_or(0, |name| name.len() + 2)])
}

fn name_in_parentheses(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('(')?;
    let length = inside.find(|it: char| !it.is_alphanumeric() && !matches!(it, '_' | '-'))?;
    (length > 0 && inside[length..].starts_with(')')).then(|| &inside[..length])
}

impl Replaced {
    fn push(
        &mut self,
        mut piece: &str,
        values: &HashMap<String, String>,
        limit: usize,
    ) -> Option<()> {
        while let Some((before, after)) = piece.split_once('$') {
            self.text.push_str(before);
            piece = after;
            let name = name_in_parentheses(after);
            match name.map(|name| (name, values.get(&name.to_lowercase()))) {
                Some((name, Some(value))) => {
                    self.text.push_str(value);
                    piece = &after[name.len() + 2..];
                }
                Some((name, None)) if self.unset.is_none() => {
                    self.unset = Some((name.into(), self.text.matches('\n').count() as u64));
                    self.text.push('$');
                }
                _ => self.text.push('$'),
            }
            if self.text.len() > limit {
                return None;
            }
        }
        self.text.push_str(piece);
        Some(())
    }
}
