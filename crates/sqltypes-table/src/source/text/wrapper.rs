//! JSON whose rows are an array inside one object: a FeatureCollection, or an API's answer.

use serde_json::Value;
use sqltypes_core::internal::{excerpt, srid_of_crs_name};

use super::json::{is_between_items, item_length};
use crate::batch::json::members;
use crate::options::Options;
use crate::request::same_name;

pub(super) struct Wrapper {
    /// Where the first row may start.
    pub(super) body: usize,
    pub(super) is_collection: bool,
    /// As GeoJSON before RFC 7946 names it.
    pub(super) crs: Option<String>,
}

fn crs_name(crs: &str) -> Option<String> {
    let crs = crs.parse::<Value>().ok().filter(|it| !it.is_null())?;
    Some(crs["properties"]["name"].as_str().map_or_else(|| crs.to_string(), String::from))
}

/// `None` if the text is rows itself. A row, too, may have an array of objects.
pub(super) fn find(text: &str, options: &Options) -> Option<Wrapper> {
    let object = text.trim_start();
    let whole = item_length(object).map(|length| object.split_at(length));
    let (mut rest, mut keys, mut crs) = (object.strip_prefix('{')?, Vec::new(), None);
    // A key that is asked for shows a row, and a request for none of the keys shows a wrapper.
    let is_asked_for = |key: &str| {
        let names = options.columns.iter().map(|it| &*it.name);
        names
            .clone()
            .chain(names.filter_map(|it| it.split('.').next()))
            .any(|it| same_name(it, key) || it.parse::<usize>().is_ok())
    };
    let is_envelope =
        |key: &String| key.starts_with('@') || !options.columns.is_empty() && !is_asked_for(key);
    let (key, body) = loop {
        rest = rest.trim_start_matches(is_between_items);
        let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
        let key = strings.next()?.ok()?;
        let value = rest[strings.byte_offset()..].trim_start().strip_prefix(':')?.trim_start();
        if value.strip_prefix('[').is_some_and(|it| it.trim_start().starts_with(['{', ']']))
            && (key == "features" || keys.iter().all(is_envelope))
        {
            break (key, text.len() - value.len() + 1);
        }
        let length = item_length(value)?;
        crs = if key == "crs" { crs_name(&value[..length]) } else { crs };
        keys.push(key);
        rest = &value[length..];
    };
    let is_collection = key == "features"
        && (text[..body].contains("\"FeatureCollection\"") || text[body..].contains("\"Feature"));
    // A collection that is not good JSON is told by the Feature that has the error.
    let whole = whole.map(|(object, after)| (members(object), after));
    if let Some((all, after)) = whole.filter(|(all, _)| all.is_ok() || !is_collection) {
        let all = all.ok()?;
        crs = all.iter().find(|(name, _)| name == "crs").and_then(|(_, value)| crs_name(value));
        keys = all.into_iter().map(|(name, _)| name.into()).filter(|name| *name != key).collect();
        after.trim().is_empty().then_some(())?;
    }
    (is_collection || keys.iter().all(is_envelope) && !is_asked_for(&key)).then_some(Wrapper {
        body,
        is_collection,
        crs,
    })
}

impl Wrapper {
    /// Checks what follows the array's `]`.
    pub(super) fn check_end(&self, end: &str) -> Result<(), String> {
        let object = format!("{{\"@\":0{end}");
        let others = members(object.trim()).map_err(
            |_| "the object around the rows is not closed properly; the file may be cut short",
        )?;
        let srid = |name: Option<&str>| name.map_or(Some(4326), srid_of_crs_name);
        for (key, value) in others {
            if self.is_collection
                && key == "crs"
                && crs_name(value) != self.crs
                && srid(crs_name(value).as_deref()) != srid(self.crs.as_deref())
            {
                return Err("the collection names its CRS only after its features; raise the option sample_size past the file's size".into());
            } else if !self.is_collection && value.starts_with(['[', '{']) && !key.starts_with('@')
            {
                return Err(format!(
                    "the key {} follows the rows, and would be lost",
                    excerpt(&key)
                ));
            }
        }
        Ok(())
    }
}
