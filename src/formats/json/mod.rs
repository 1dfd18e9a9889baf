//! Curves and patches as JSON. `docs/formats.md` lists the keys.

mod curve;
mod entry;
mod patch;
mod save;

use std::fmt;
use std::marker::PhantomData;

use serde::Deserializer;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

pub(super) use save::write;

use self::entry::{Entry, Reader};
use super::limits::Budget;
use super::text::quoted;
use super::{Model, listed, malformed};
use crate::{Error, Place, Result};

pub(super) fn read(text: &str) -> Result<Model> {
    check_size(text)?;
    let mut reader = Reader::default();
    let mut parser = serde_json::Deserializer::from_str(text);
    if let Err(error) = parser
        .deserialize_map(&mut reader)
        .and_then(|()| parser.end())
    {
        let placed = |cause: Error| reader.place.into_iter().fold(cause, Error::at);
        return Err(match reader.failure {
            Some(failure) => placed(failure),
            None => placed(explain(&error, text)).at(Place::Line(error.line())),
        });
    }
    let unknown = listed(reader.unknown_keys.iter().map(|key| quoted(key)));
    if !reader.has_list {
        let found = if unknown.is_empty() {
            "neither"
        } else {
            &unknown
        };
        return Err(malformed(format!(
            "expected `curves` or `patches`, found {found}"
        )));
    }
    if !unknown.is_empty() {
        reader
            .model
            .warnings
            .push(format!("unknown keys were ignored: {unknown}"));
    }
    Ok(reader.model)
}

/// Refuses too many points or entries by their brackets, before any is parsed.
fn check_size(text: &str) -> Result<()> {
    let count = |bracket: u8| text.bytes().filter(|&byte| byte == bracket).count();
    let (lists, objects) = (count(b'['), count(b'{'));
    // An entry has a list or two besides its points.
    Budget::default().spend(lists.saturating_sub(2 * objects))?;
    Budget::default().spend_elements(objects.saturating_sub(1), 1)
}

/// Serde's message, or a plainer one for what people and programs commonly write into JSON.
fn explain(error: &serde_json::Error, text: &str) -> Error {
    let (line, column) = (error.line(), error.column());
    let row = text.lines().nth(line.saturating_sub(1)).unwrap_or("");
    let rest = row.get(column.saturating_sub(1)..).unwrap_or("");
    let message = error.to_string();
    let message = message
        .rsplit_once(" at line ")
        .map_or(&*message, |parts| parts.0);
    let special = ["NaN", "nan", "Infinity", "inf", "Inf"]
        .into_iter()
        .find(|word| rest.starts_with(word));
    if let Some(word) = special {
        return Error::not_finite(format!("the number `{word}` at column {column}"));
    }
    let message = match message {
        "number out of range" => {
            return Error::not_finite(format!("the number at column {column}"));
        }
        _ if error.is_syntax() && rest.starts_with(['/', '#']) => {
            "JSON has no comments, but one starts".to_owned()
        }
        _ if rest.starts_with("```") => "remove the Markdown code fence".to_owned(),
        _ => message
            .replace("expected f64", "expected a number")
            .chars()
            .take(200)
            .collect(),
    };
    malformed(format!("{message} at column {column}"))
}

impl<'de> Visitor<'de> for &mut Reader {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with `curves` or `patches`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "curves" => map.next_value_seed(List::<curve::CurveEntry>(self, PhantomData))?,
                "patches" => map.next_value_seed(List::<patch::PatchEntry>(self, PhantomData))?,
                _ => {
                    map.next_value::<IgnoredAny>()?;
                    self.note_keys([key]);
                }
            }
        }
        Ok(())
    }
}

struct List<'a, E>(&'a mut Reader, PhantomData<E>);

impl<'de, E: Entry> DeserializeSeed<'de> for List<'_, E> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, E: Entry> Visitor<'de> for List<'_, E> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let reader = self.0;
        reader.has_list = true;
        for index in 0.. {
            reader.place = Some(E::PLACE(index));
            let Some(entry) = list.next_element::<E>()? else {
                break;
            };
            if let Err(failure) = entry.add_to(reader) {
                reader.failure = Some(failure);
                return Err(de::Error::custom("invalid entry"));
            }
        }
        reader.place = None;
        Ok(())
    }
}
