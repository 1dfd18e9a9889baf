//! Says what to read from the GPU and what to make of it, so that reads can be combined.

use bytemuck::Pod;
use wgpu::{Buffer, CommandEncoder};

use super::context::Context;
use super::pending::Pending;
use crate::Result;

type Decode<T> = Box<dyn FnOnce(&[&[u8]]) -> T + Send>;

/// The first bytes of some buffers, and how they become a `T`.
pub(crate) struct Readback<T> {
    sources: Vec<(Buffer, u64)>,
    decode: Decode<T>,
}

impl<T: Pod> Readback<T> {
    /// The value at the start of a buffer.
    pub fn value(buffer: &Buffer) -> Self {
        Self {
            sources: vec![(buffer.clone(), size_of::<T>() as u64)],
            decode: Box::new(|bytes| bytemuck::pod_read_unaligned(bytes[0])),
        }
    }
}

impl<T: 'static> Readback<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U + Send + 'static) -> Readback<U> {
        let Self { sources, decode } = self;
        let decode = Box::new(move |bytes: &[&[u8]]| change(decode(bytes)));
        Readback { sources, decode }
    }

    pub fn zip<U: 'static>(mut self, other: Readback<U>) -> Readback<(T, U)> {
        let (split, first, second) = (self.sources.len(), self.decode, other.decode);
        self.sources.extend(other.sources);
        Readback {
            sources: self.sources,
            decode: Box::new(move |bytes| (first(&bytes[..split]), second(&bytes[split..]))),
        }
    }

    /// Also the first elements of a buffer: as many as `count` finds in this value, if it has them.
    pub fn with_elements<E: Pod>(
        mut self,
        buffer: &Buffer,
        count: impl FnOnce(&T) -> u32 + Send + 'static,
    ) -> Readback<(T, Vec<E>)> {
        let (split, first) = (self.sources.len(), self.decode);
        self.sources.push((buffer.clone(), buffer.size()));
        let decode = move |bytes: &[&[u8]]| {
            let (value, held) = (first(&bytes[..split]), bytes[split]);
            let count = (count(&value) as usize).min(held.len() / size_of::<E>());
            let elements = bytemuck::pod_collect_to_vec(&held[..count * size_of::<E>()]);
            (value, elements)
        };
        Readback {
            sources: self.sources,
            decode: Box::new(decode),
        }
    }
}

impl<T: 'static> Readback<Result<T>> {
    /// Copies the buffers at this point in the commands.
    pub fn request(self, context: &Context, encoder: &mut CommandEncoder) -> Result<Pending<T>> {
        let sources: Vec<_> = (self.sources.iter())
            .map(|(buffer, bytes)| (buffer, *bytes))
            .collect();
        context.read(encoder, &sources, self.decode)
    }
}

impl<T: 'static, C: FromIterator<T>> FromIterator<Readback<T>> for Readback<C> {
    fn from_iter<I: IntoIterator<Item = Readback<T>>>(readbacks: I) -> Self {
        let (mut sources, mut decoders) = (Vec::new(), Vec::new());
        for readback in readbacks {
            let start = sources.len();
            sources.extend(readback.sources);
            decoders.push((start..sources.len(), readback.decode));
        }
        let decode = move |bytes: &[&[u8]]| {
            let values = decoders.into_iter();
            values.map(|(own, decode)| decode(&bytes[own])).collect()
        };
        Self {
            sources,
            decode: Box::new(decode),
        }
    }
}

/// Joins the vertices of several parts, and does not copy those of the first.
pub(crate) fn joined<V>(parts: Vec<Vec<V>>) -> Vec<V> {
    let join = |mut all: Vec<V>, part| {
        all.extend(part);
        all
    };
    parts.into_iter().reduce(join).unwrap_or_default()
}

/// Vertices, and three indices into them for each triangle.
pub(crate) type Indexed<V> = (Vec<V>, Vec<[u32; 3]>);

/// Joins the indexed triangles of several parts.
pub(crate) fn joined_triangles<V>(parts: Vec<Indexed<V>>) -> Indexed<V> {
    let join = |(mut vertices, mut triangles): Indexed<V>, part: Indexed<V>| {
        let first = vertices.len() as u32;
        vertices.extend(part.0);
        // Output that did not fit holds any number, and is thrown away.
        triangles.extend((part.1.iter()).map(|corners| corners.map(|i| i.wrapping_add(first))));
        (vertices, triangles)
    };
    parts.into_iter().reduce(join).unwrap_or_default()
}
