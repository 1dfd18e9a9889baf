//! The entities of a file, with errors that name them.

use std::fmt;

use step_io::parser::{Attribute, Graph, RawEntity};

use crate::formats::malformed;
use crate::{Error, Place, Result};

/// Geometry is defined by other geometry at most so deep, unless it is by itself.
const MOST_NESTING: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    graph: &'a Graph,
    raw: &'a RawEntity,
    /// How many references have been followed to it.
    depth: usize,
}

/// An attribute, or an element of one.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    owner: Entity<'a>,
    raw: &'a Attribute,
}

pub(super) fn entities(graph: &Graph) -> impl Iterator<Item = Entity<'_>> {
    (graph.entities.values()).map(move |raw| Entity {
        graph,
        raw,
        depth: 0,
    })
}

impl<'a> Entity<'a> {
    pub fn id(self) -> u64 {
        self.raw.id()
    }

    pub fn line(self) -> usize {
        self.raw.span().line as usize
    }

    /// A complex entity has a part for each of its types, with only the attributes of that type.
    fn parts(self) -> impl Iterator<Item = (&'a str, &'a [Attribute])> {
        let (simple, parts) = match self.raw {
            RawEntity::Simple {
                name, attributes, ..
            } => (Some((&**name, &**attributes)), &[][..]),
            RawEntity::Complex { parts, .. } => (None, &parts[..]),
        };
        simple
            .into_iter()
            .chain(parts.iter().map(|part| (&*part.name, &*part.attributes)))
    }

    /// Its type, or the first of a complex one's.
    pub fn kind(self) -> &'a str {
        self.kinds().next().unwrap_or_default()
    }

    pub fn kinds(self) -> impl Iterator<Item = &'a str> {
        self.parts().map(|(name, _)| name)
    }

    pub fn is(self, kind: &str) -> bool {
        self.kinds().any(|own| own == kind)
    }

    /// An attribute of a simple entity.
    pub fn at(self, index: usize) -> Result<Value<'a>> {
        self.of(self.kind(), 0, index)
    }

    /// Attribute `index` of one of its types, which a simple entity has after so many `inherited` ones.
    pub fn of(self, kind: &str, inherited: usize, index: usize) -> Result<Value<'a>> {
        let raw = match self.raw {
            RawEntity::Simple { attributes, .. } => attributes.get(inherited + index),
            RawEntity::Complex { .. } => self
                .parts()
                .find(|(own, _)| *own == kind)
                .and_then(|(_, own)| own.get(index)),
        };
        let raw = raw.ok_or_else(|| self.fault("has too few attributes"))?;
        Ok(Value { owner: self, raw })
    }

    /// Itself, if it is of one of these types.
    pub fn expect(self, kinds: &[&str]) -> Result<Self> {
        match self.kinds().any(|own| kinds.contains(&own)) {
            true => Ok(self),
            false => Err(self.fault(format!("is used as a {}", kinds[0]))),
        }
    }

    /// For geometry of a type that is not read, which should end in one of these words.
    pub fn unsupported(self, words: &[&str]) -> Error {
        match self
            .kinds()
            .any(|own| words.iter().any(|word| own.contains(word)))
        {
            true => Error::Unsupported {
                what: self.to_string(),
            },
            false => self.fault(format!("is used as a {}", words[0])),
        }
    }

    pub fn fault(self, reason: impl fmt::Display) -> Error {
        self.locate(malformed(format!("{self} {reason}")))
    }

    pub fn locate(self, error: Error) -> Error {
        error.at(Place::Line(self.line()))
    }

    /// The first that it refers to and that the file does not have.
    pub fn first_missing(self) -> Option<u64> {
        fn within(graph: &Graph, value: &Attribute) -> Option<u64> {
            match value {
                Attribute::EntityRef(id) => Some(*id).filter(|id| {
                    graph.get(*id).is_none() && !graph.external_references.contains_key(id)
                }),
                Attribute::List(values) => values.iter().find_map(|own| within(graph, own)),
                Attribute::Typed { value, .. } => within(graph, value),
                _ => None,
            }
        }
        self.parts()
            .flat_map(|(_, values)| values)
            .find_map(|value| within(self.graph, value))
    }
}

impl fmt::Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} ({:.60})", self.id(), self.kind())
    }
}

impl<'a> Value<'a> {
    fn expected(self, what: &str) -> Error {
        self.owner
            .fault(format!("has something else where {what} belongs"))
    }

    /// Nothing for `$`.
    pub fn given(self) -> Option<Self> {
        (!matches!(self.raw, Attribute::Unset | Attribute::Derived)).then_some(self)
    }

    pub fn is_entity(self) -> bool {
        matches!(self.raw, Attribute::EntityRef(_))
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        let (Attribute::EntityRef(id), Entity { graph, depth, .. }) = (self.raw, self.owner) else {
            return Err(self.expected("a reference"));
        };
        if depth == MOST_NESTING {
            return Err(self
                .owner
                .fault("is defined by itself, through a cycle of references"));
        }
        let raw = graph.get(*id).ok_or_else(|| {
            self.owner
                .fault(format!("refers to #{id}, which is not in the file"))
        })?;
        Ok(Entity {
            graph,
            raw,
            depth: depth + 1,
        })
    }

    pub fn list(self) -> Result<impl ExactSizeIterator<Item = Self> + Clone> {
        match self.raw {
            Attribute::List(values) => Ok(values.iter().map(move |raw| Self { raw, ..self })),
            _ => Err(self.expected("a list")),
        }
    }

    pub fn entities(self) -> Result<Vec<Entity<'a>>> {
        self.list()?.map(Self::entity).collect()
    }

    pub fn number(self) -> Result<f64> {
        match self.raw {
            Attribute::Real(value) if value.is_finite() => Ok(*value),
            Attribute::Integer(value) => Ok(*value as f64),
            Attribute::Typed { value: raw, .. } => Self { raw, ..self }.number(),
            _ => Err(self.expected("a finite number")),
        }
    }

    pub fn numbers(self) -> Result<Vec<f64>> {
        self.list()?.map(Self::number).collect()
    }

    pub fn count(self) -> Result<usize> {
        let value = self.number()?;
        if value >= 0.0 && value.fract() == 0.0 {
            Ok(value as usize)
        } else {
            Err(self.expected("a count"))
        }
    }

    /// An unknown sense counts as true.
    pub fn flag(self) -> Result<bool> {
        match self.raw {
            Attribute::Enum(word) => Ok(!word.starts_with(['F', 'f'])),
            _ => Err(self.expected(".T. or .F.")),
        }
    }

    /// A string or an enumeration, or else nothing.
    pub fn text(self) -> &'a str {
        match self.raw {
            Attribute::String(text) | Attribute::Enum(text) => text.trim(),
            _ => "",
        }
    }
}
