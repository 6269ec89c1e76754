//! The catalog's number for a collation. It is not the five bytes of TDS.
//!
//! Its top byte is an old SQL sort order, or 0. The low 7 bits number the language, and the rest are flags.

use sqltypes_core::collation;
use sqltypes_core::text::CodePage;

const UTF_8: u32 = 0x80;
const SUPPLEMENTARY: u32 = 0x100;
const BINARY_2: u32 = 0x800;
const IGNORES_CASE: u32 = 0x1000;
const IGNORES_ACCENTS: u32 = 0x2000;
const IGNORES_KANA: u32 = 0x4000;
const IGNORES_WIDTH: u32 = 0x8000;
const BINARY: u32 = 0x1_0000;

#[rustfmt::skip]
const LANGUAGES: &[(u32, &str)] = &[
    (1, "Arabic"), (2, "Chinese_Taiwan_Stroke"), (3, "Chinese_Taiwan_Bopomofo"), (4, "Czech"),
    (5, "Danish_Norwegian"), (6, "German_PhoneBook"), (7, "Greek"), (8, "Latin1_General"),
    (9, "Traditional_Spanish"), (10, "Finnish_Swedish"), (11, "French"), (12, "Hebrew"),
    (13, "Hungarian"), (14, "Hungarian_Technical"), (15, "Icelandic"), (16, "Japanese"),
    (17, "Korean_Wansung"), (19, "Polish"), (20, "Romanian"), (21, "Cyrillic_General"),
    (22, "Croatian"), (23, "Slovak"), (24, "Albanian"), (25, "Thai"), (26, "Turkish"),
    (27, "Ukrainian"), (28, "Slovenian"), (29, "Estonian"), (30, "Latvian"), (31, "Lithuanian"),
    (32, "Vietnamese"), (36, "Chinese_PRC"), (37, "Chinese_PRC_Stroke"), (40, "Modern_Spanish"),
    (84, "Bashkir"), (99, "Azeri_Latin"), (100, "Azeri_Cyrillic"),
];

/// The sort orders whose collations are named `SQL_Latin1_General_...`.
const GENERAL_SORT_ORDERS: &[u8] = &[
    31, 32, 34, 41, 42, 44, 51, 52, 54, 81, 82, 105, 106, 113, 114, 124, 129, 130, 137, 138, 145,
    146, 153, 154,
];

fn language(id: u32) -> Option<&'static str> {
    LANGUAGES.iter().find(|(number, _)| *number == id & 0x7F).map(|(_, name)| *name)
}

fn sort_order(id: u32) -> u8 {
    id.to_le_bytes()[3]
}

fn code_page_number(id: u32) -> Option<u32> {
    const ASCII: u32 = 20127;
    match (sort_order(id), id & 0x7F) {
        (0, _) if id & UTF_8 != 0 => Some(65001),
        // We know the code pages of these languages, and not their names.
        (0, 43 | 72 | 73) => Some(932),
        (0, 55) => Some(1251),
        (0, 64) => Some(949),
        (0, _) => collation::code_page_named(language(id)?),
        (order, _) => Some(collation::code_page([0, 0, 0, 0, order])).filter(|page| *page != ASCII),
    }
}

pub(crate) fn code_page(id: u32) -> Option<CodePage> {
    CodePage::from_number(code_page_number(id)?)
}

/// The collation's name, if we know its language. A sort order that we cannot name gets the Windows
/// collation of the same language and flags.
pub(crate) fn name(id: u32) -> Option<String> {
    let flag = |flag: u32, set: &'static str, clear: &'static str| {
        if id & flag != 0 { set } else { clear }
    };
    let letters = [flag(IGNORES_CASE, "_CI", "_CS"), flag(IGNORES_ACCENTS, "_AI", "_AS")].concat();
    if GENERAL_SORT_ORDERS.contains(&sort_order(id)) {
        let page = code_page_number(id).map(|page| if page == 1252 { 1 } else { page })?;
        return Some(format!("SQL_Latin1_General_CP{page}{letters}"));
    }
    let version = ["", "_90", "_100", "_140"][(id >> 17 & 3) as usize];
    let comparison = match id {
        _ if id & BINARY != 0 => "_BIN".into(),
        _ if id & BINARY_2 != 0 => "_BIN2".into(),
        _ => [
            &letters,
            flag(IGNORES_KANA, "", "_KS"),
            flag(IGNORES_WIDTH, "", "_WS"),
            flag(SUPPLEMENTARY, "_SC", ""),
        ]
        .concat(),
    };
    Some([language(id)?, version, &comparison, flag(UTF_8, "_UTF8", "")].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers are those that a server lists for these names.
    #[test]
    fn names_and_code_pages() {
        for (id, expected, page) in [
            (0x3400_D008, "SQL_Latin1_General_CP1_CI_AS", 1252),
            (0x1008, "Latin1_General_CI_AS_KS_WS", 1252),
            (323_992, "Albanian_100_CI_AI_SC_UTF8", 65001),
            (65_537, "Arabic_BIN", 1256),
            (264_292, "Azeri_Cyrillic_100_BIN2", 1251),
        ] {
            assert_eq!((name(id).as_deref(), code_page_number(id)), (Some(expected), Some(page)));
        }
        assert_eq!(code_page_number(0xD07F), None);
    }
}
