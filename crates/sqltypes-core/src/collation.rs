//! The code page of a collation.

/// The number of the code page, from the five bytes that TDS has for a collation. For a language that
/// we do not know, it is that of ASCII.
pub fn code_page([low, high, _, flags, sort_order]: [u8; 5]) -> u32 {
    const UTF_8: u8 = 0x04;
    match sort_order {
        _ if flags & UTF_8 != 0 => 65001,
        0 => of_locale(u16::from_le_bytes([low, high])),
        30..=35 => 437,
        40..=49 | 55..=62 => 850,
        50..=54 | 71..=75 | 183..=186 | 210..=217 => 1252,
        80..=98 => 1250,
        104..=108 => 1251,
        112..=124 => 1253,
        128..=130 => 1254,
        136..=138 => 1255,
        144..=146 => 1256,
        152..=160 => 1257,
        192 | 193 | 200 => 932,
        194 | 195 | 201 => 949,
        196 | 197 | 202 => 950,
        198 | 199 | 203 => 936,
        204..=206 => 874,
        _ => 20127,
    }
}

fn of_locale(locale: u16) -> u32 {
    match (locale, locale & 0x3FF) {
        (0x0404 | 0x0C04 | 0x1404, _) => 950,
        (0x0C1A | 0x1C1A | 0x201A | 0x082C | 0x0843, _) => 1251,
        (_, 0x04) => 936,
        (_, 0x11) => 932,
        (_, 0x12) => 949,
        (_, 0x1E) => 874,
        (_, 0x05 | 0x0E | 0x15 | 0x18 | 0x1A | 0x1B | 0x1C | 0x24 | 0x42) => 1250,
        (_, 0x02 | 0x19 | 0x22 | 0x23 | 0x2F | 0x3F | 0x44 | 0x6D | 0x85) => 1251,
        (_, 0x03 | 0x06 | 0x07 | 0x09..=0x0C | 0x0F | 0x10 | 0x13 | 0x14 | 0x16 | 0x1D) => 1252,
        (_, 0x08) => 1253,
        (_, 0x1F | 0x2C | 0x43) => 1254,
        (_, 0x0D) => 1255,
        (_, 0x01 | 0x20 | 0x29 | 0x80 | 0x8C) => 1256,
        (_, 0x25..=0x27) => 1257,
        (_, 0x2A) => 1258,
        _ => 20127,
    }
}

/// The languages that collations are named for, by code page. Each is the start of such a name.
#[rustfmt::skip]
const LANGUAGES: [(u32, &[&str]); 14] = [
    (1252, &["latin1", "breton", "corsican", "danish", "finnish", "french", "frisian", "german", "icelandic", "mapudungan",
        "mexican", "modern_spanish", "mohawk", "norwegian", "romansh", "sami", "traditional_spanish", "upper_sorbian", "welsh"]),
    (1250, &["albanian", "bosnian_latin", "croatian", "czech", "hungarian", "polish", "romanian", "serbian_latin", "slovak",
        "slovenian", "turkmen"]),
    (1251, &["azeri_cyrillic", "bashkir", "bosnian_cyrillic", "cyrillic", "kazakh", "macedonian", "serbian_cyrillic", "tatar",
        "ukrainian", "yakut"]),
    (1253, &["greek"]),
    (1254, &["azeri_latin", "turkish", "uzbek_latin"]),
    (1255, &["hebrew"]),
    (1256, &["arabic", "dari", "persian", "uighur", "urdu"]),
    (1257, &["estonian", "latvian", "lithuanian"]),
    (1258, &["vietnamese"]),
    (874, &["thai"]),
    (932, &["japanese"]),
    (936, &["chinese_prc", "chinese_simplified"]),
    (949, &["korean"]),
    (950, &["chinese_hong_kong", "chinese_taiwan", "chinese_traditional"]),
];

/// The number of the code page of a collation such as `Latin1_General_CI_AS`, if we know it.
pub fn code_page_named(collation: &str) -> Option<u32> {
    let name = collation.to_ascii_lowercase();
    if name.ends_with("_utf8") {
        return Some(65001);
    }
    // The old collations name their page, and call 1252 page 1.
    if let Some(number) = name.split('_').find_map(|part| part.strip_prefix("cp")?.parse().ok()) {
        return Some(if number == 1 { 1252 } else { number });
    }
    let is_its_page = |(_, languages): &&(u32, &[&str])| {
        languages.iter().any(|language| name.starts_with(language))
    };
    LANGUAGES.iter().find(is_its_page).map(|(number, _)| *number)
}
