//! JSON whose rows are an array inside one object: a FeatureCollection, or an API's answer.

use serde_json::Value;
use sqltypes::Result;
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::text::srid_of_crs_name;
use sqltypes_core::{bail, error};
use sqltypes_table_batch::batch::json::members;
use sqltypes_table_batch::table_name::same_name;

use super::items::{is_between_items, item_length};
use crate::read::TextSettings;

pub(crate) struct Wrapper {
    /// Where the first row may start.
    pub(crate) body: usize,
    pub(super) is_collection: bool,
    /// The name of the collection's CRS, which GeoJSON had before RFC 7946.
    pub(super) crs: Option<String>,
}

/// The names that the columns are asked for by. They tell a row from an object around the rows.
struct Requests<'a>(Vec<&'a str>);

impl<'a> Requests<'a> {
    /// A number fits either reading, and so says nothing.
    fn of(settings: &'a TextSettings) -> Self {
        let names = settings.requests.iter().map(|request| request.name.as_str());
        Self(names.filter(|name| name.parse::<usize>().is_err()).collect())
    }

    fn include(&self, key: &str) -> bool {
        let first_step = |path: &'a str| path.split('.').next().unwrap_or(path);
        self.0.iter().any(|name| same_name(name, key) || same_name(first_step(name), key))
    }

    /// Whether a key may stand beside the rows: it is OData's, or other keys are asked for.
    fn allow_beside_rows(&self, key: &str) -> bool {
        key.starts_with('@') || !self.0.is_empty() && !self.include(key)
    }
}

/// The start of an object, up to an array that may hold the rows.
struct WrapperStart {
    rows_key: String,
    body: usize,
    other_keys: Vec<String>,
    crs: Option<String>,
}

impl WrapperStart {
    fn of(text: &str, requests: &Requests<'_>) -> Option<Self> {
        let mut rest = text.trim_start().strip_prefix('{')?;
        let mut other_keys: Vec<String> = Vec::new();
        let mut may_be_wrapper = true;
        let mut crs = None;
        loop {
            rest = rest.trim_start_matches(is_between_items);
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
            let key = strings.next()?.ok()?;
            let value = rest[strings.byte_offset()..].trim_start().strip_prefix(':')?.trim_start();
            let has_objects =
                value.strip_prefix('[').is_some_and(|it| it.trim_start().starts_with(['{', ']']));
            if has_objects && (key == "features" || may_be_wrapper) {
                return Some(Self {
                    rows_key: key,
                    body: text.len() - value.len() + 1,
                    other_keys,
                    crs,
                });
            }
            let (value, after) = value.split_at(item_length(value)?);
            if key == "crs" {
                crs = crs_name(value);
            }
            may_be_wrapper &= requests.allow_beside_rows(&key);
            other_keys.push(key);
            rest = after;
        }
    }
}

impl Wrapper {
    /// `None` if the text is rows itself. A row, too, may have an array of objects.
    pub(crate) fn find(text: &str, settings: &TextSettings) -> Option<Self> {
        let requests = Requests::of(settings);
        let WrapperStart { rows_key, body, mut other_keys, mut crs } =
            WrapperStart::of(text, &requests)?;
        if rows_key == "geometries" && text.contains("\"GeometryCollection\"") {
            return None;
        }
        let has_features =
            text[..body].contains("\"FeatureCollection\"") || text[body..].contains("\"Feature");
        let is_collection = rows_key == "features" && has_features;
        let object = text.trim_start();
        if let Some((whole, after)) = item_length(object).map(|length| object.split_at(length)) {
            match members(whole) {
                Ok(all) if after.trim().is_empty() => {
                    let crs_member = all.iter().find(|(key, _)| key == "crs");
                    crs = crs_member.and_then(|(_, value)| crs_name(value));
                    other_keys = all.into_iter().map(|(key, _)| key.into()).collect();
                    other_keys.retain(|key| *key != rows_key);
                }
                // If a collection is not good JSON, the error is reported later, at the Feature
                // that has it.
                Err(_) if is_collection => {}
                _ => return None,
            }
        }
        let is_wrapper = other_keys.iter().all(|key| requests.allow_beside_rows(key))
            && !requests.include(&rows_key);
        (is_collection || is_wrapper).then_some(Self { body, is_collection, crs })
    }

    /// Checks what follows the array's `]`.
    pub(super) fn check_end(&self, after_array: &str) -> Result<()> {
        // With a first member of our own, the rest is a whole object.
        let object = format!("{{\"@\":0{after_array}");
        let Ok(others) = members(object.trim()) else {
            bail!(
                Malformed,
                "the object around the rows is not closed properly; the file may be cut short"
            );
        };
        for (key, value) in others {
            if self.is_collection && key == "crs" && !self.has_crs(crs_name(value)) {
                return Err(error!(
                    Malformed,
                    "the collection names its CRS only after its features"
                )
                .with_hint(hint("raise {} past the file's size", "sample_size")));
            }
            if !self.is_collection && value.starts_with(['[', '{']) && !key.starts_with('@') {
                bail!(Malformed, "the key {} follows the rows, and would be lost", excerpt(&key));
            }
        }
        Ok(())
    }

    fn has_crs(&self, name: Option<String>) -> bool {
        let srid = |name: &Option<String>| name.as_deref().map_or(Some(4326), srid_of_crs_name);
        name == self.crs || srid(&name) == srid(&self.crs)
    }
}

fn crs_name(crs: &str) -> Option<String> {
    let crs = crs.parse::<Value>().ok().filter(|crs| !crs.is_null())?;
    Some(crs["properties"]["name"].as_str().map_or_else(|| crs.to_string(), String::from))
}
