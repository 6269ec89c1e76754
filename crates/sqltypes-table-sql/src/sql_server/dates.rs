//! Text that the server reads as another date under another DATEFORMAT.

/// The digits of the three numbers that a text starts with, if only a time could follow them.
fn three_numbers(text: &str) -> Option<[&str; 3]> {
    let text = text.trim_start_matches(' ');
    if !text.starts_with(|it: char| it.is_ascii_digit()) {
        return None;
    }
    let mut parts = text.split(' ').next()?.split(['/', '-', '.']);
    let numbers = [parts.next()?, parts.next()?, parts.next()?];
    let are_numbers = numbers.iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    (are_numbers && parts.next().is_none()).then_some(numbers)
}

/// Whether the text is a date such as `03/04/24`.
pub(super) fn is_loose_date(text: &str) -> bool {
    matches!(
        three_numbers(text).map(|all| all.map(str::len)),
        Some([1 | 2, 1 | 2, 2 | 4] | [1 | 2, 4, 1 | 2])
    )
}

/// Whether the text is a date such as `2024-03-04`, with no `T` after it.
pub(super) fn is_year_first_date(text: &str) -> bool {
    matches!(three_numbers(text).map(|all| all.map(str::len)), Some([4, 1 | 2, 1 | 2]))
}
