//! Messages advise by saying "the option some_name", which each front end spells its own way.

use alloc::string::String;

/// The message with each option as `spell` has it. What is quoted from the input stays as it is.
pub fn spell_options(message: &str, spell: impl Fn(&str) -> String) -> String {
    let mut spelled = String::with_capacity(message.len());
    let mut mentions = message.split("the option ");
    spelled.extend(mentions.next());
    for mention in mentions {
        let end = mention.find(|it: char| !it.is_ascii_lowercase() && it != '_');
        let (name, rest) = mention.split_at(end.unwrap_or(mention.len()));
        match spelled.matches('`').count() % 2 {
            0 => spelled.extend([&spell(name), rest]),
            _ => spelled.extend(["the option ", mention]),
        }
    }
    spelled
}

#[cfg(test)]
mod tests {
    use alloc::format;

    #[test]
    fn only_our_own_words_are_respelled() {
        let message = "found `the option x`; use the option max_size, or the option y";
        let spelled = super::spell_options(message, |name| format!("--{name}"));
        assert_eq!(spelled, "found `the option x`; use --max_size, or --y");
    }
}
