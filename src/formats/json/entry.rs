//! What the entries of both lists have in common.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Deserializer;
use serde::de::{self, DeserializeOwned, IgnoredAny, SeqAccess, Visitor};

use crate::formats::limits::Budget;
use crate::formats::{Model, malformed};
use crate::{Error, Place, Result};

/// Keys that are there for people to read.
const REMARKS: [&str; 5] = ["name", "title", "comment", "description", "$schema"];

pub(super) type OtherKeys = BTreeMap<String, IgnoredAny>;

/// Turns each entry into geometry as it is parsed, so that no tree of the whole file is kept.
#[derive(Default)]
pub(super) struct Reader {
    pub model: Model,
    pub budget: Budget,
    pub unknown_keys: BTreeSet<String>,
    pub has_list: bool,
    /// The entry being read.
    pub place: Option<Place>,
    /// Serde passes on only its own errors, so ours wait here.
    pub failure: Option<Error>,
}

/// An element of `curves` or `patches`.
pub(super) trait Entry: DeserializeOwned {
    const PLACE: fn(usize) -> Place;

    fn add_to(self, reader: &mut Reader) -> Result<()>;
}

impl Reader {
    pub fn note_keys(&mut self, keys: impl IntoIterator<Item = String>) {
        let unknown = keys
            .into_iter()
            .filter(|key| !REMARKS.contains(&key.as_str()));
        self.unknown_keys.extend(unknown);
    }
}

/// The coordinates of a point; five for a homogeneous one of four dimensions.
pub(super) struct Point {
    pub values: [f64; 5],
    pub length: usize,
}

impl Point {
    pub fn as_slice(&self) -> &[f64] {
        &self.values[..self.length]
    }
}

impl<'de> de::Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Point {
            values: [0.0; 5],
            length: 0,
        })
    }
}

impl<'de> Visitor<'de> for Point {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a point: a list of 1 to 4 coordinates")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(value) = list.next_element()? {
            let too_many = || de::Error::custom("a point has more than 4 coordinates");
            *self.values.get_mut(self.length).ok_or_else(too_many)? = value;
            self.length += 1;
        }
        Ok(self)
    }
}

/// Refuses a key that would have no effect beside `beside`.
pub(super) fn refuse_keys(beside: &str, keys: &[(&str, bool)]) -> Result<()> {
    match keys.iter().find(|(_, is_present)| *is_present) {
        Some((key, _)) => Err(malformed(format!("`{key}` does not go with {beside}"))),
        None => Ok(()),
    }
}
