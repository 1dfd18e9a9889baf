//! The bodies, and the buffers that hold their scaffolds once each.
//!
//! An *item* is one element of one body. They are numbered body by body.

use std::collections::HashMap;
use std::ops::Range;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::layout::Seat;
use crate::batch::solid::{Element, PackedSolid};
use crate::batch::surface::Measure;
use crate::batch::{Joined, Totals, central_origin, check_vertices};
use crate::gpu::mesh::packed_plane;
use crate::gpu::plumbing::{Context, Table};
use crate::math::{Bounds, Plane, Vector, binade};
use crate::{Body, Error, Place, Result};

/// A body may be moved or magnified to so many times the size of the upload, and no farther.
const FARTHEST: f64 = 1e9;

/// That size is within this factor of 1, so that `f32` holds it.
const SIZES: f64 = 1e25;

#[derive(Debug)]
pub(super) struct Store {
    pub bodies: Vec<Body>,
    pub seats: Table<Seat>,
    /// The elements, the words and the seats.
    pub buffers: [Buffer; 3],
    pub origin: [f64; 3],
    /// A power of two near the farthest coordinate from that.
    pub size: f64,
    pub item_count: usize,
    /// The corners before each body's.
    first_corners: Vec<u64>,
    totals: Totals<Measure>,
}

impl Store {
    pub fn new(context: &Context, bodies: &[Body]) -> Result<Self> {
        let bounds = bodies
            .iter()
            .filter_map(Body::rough_bounds)
            .fold(Bounds::EMPTY, Bounds::union);
        let (origin, size) = (
            central_origin(bounds),
            binade(bounds.diagonal().clamp(1.0 / SIZES, SIZES)),
        );
        let (mut elements, mut words, mut starts) =
            (Vec::<Element>::new(), Vec::<u32>::new(), HashMap::new());
        let (mut seats, mut measures, mut first_corners) = (Vec::new(), Vec::new(), Vec::new());
        let (mut items, mut labels, mut corners) = (0u64, 0u64, 0);
        let most = context.max_part_bytes();
        for (index, body) in bodies.iter().enumerate() {
            let packed = body.packed();
            let (first_element, first_word) =
                *starts.entry(std::ptr::from_ref(packed)).or_insert_with(|| {
                    let start = (elements.len() as u32, words.len() as u32);
                    elements.extend(&packed.elements);
                    words.extend(&packed.words);
                    start
                });
            let mut seat = Seat {
                first_item: items as u32,
                first_element,
                first_word,
                first_label: labels as u32,
                ..Seat::zeroed()
            };
            measures.push(
                seated(&mut seat, body, (origin, size))
                    .map_err(|error| error.at(Place::Body(index)))?
                    .numbered(index),
            );
            seats.push(seat);
            first_corners.push(corners);
            items += packed.elements.len() as u64;
            labels += body.solid().faces().len() as u64;
            corners += u64::from(packed.corner_starts[packed.corner_starts.len() - 1]);
            check_vertices(corners.max(labels))?;
            let bytes = [
                size_of_val(&*elements),
                size_of_val(&*words),
                size_of_val(&*seats),
            ];
            if bytes.into_iter().any(|bytes| bytes as u64 > most) {
                return Err(Error::limit(
                    "the size in bytes of the solids' plans on the GPU",
                    most,
                ));
            }
        }
        let buffers = [
            context.storage_with("solid elements", &elements)?,
            context.storage_with("solid geometry", &words)?,
            // A binding must hold one.
            context.storage_with("solid seats", &[&seats[..], &[Seat::zeroed()]].concat())?,
        ];
        Ok(Self {
            bodies: bodies.to_vec(),
            seats: Table::new(seats),
            buffers,
            origin,
            size,
            item_count: items as usize,
            first_corners,
            totals: Totals::new(measures.len(), |index| measures[index]),
        })
    }

    /// Of the bodies that are shown.
    pub fn all(&self) -> &Measure {
        self.totals.all()
    }

    /// Those that are shown and have faces, with their rough bounds.
    pub fn shown(&self) -> impl Iterator<Item = (&Body, Bounds<3>)> {
        let all = self.bodies.iter().zip(self.totals.leaves());
        all.filter(|(_, own)| own.patches > 0)
            .map(|(body, own)| (body, own.bounds))
    }

    pub fn body(&self, index: usize) -> Result<&Body> {
        let missing = || {
            Error::invalid(
                "body index",
                format!("there is no body {index} among {}", self.bodies.len()),
            )
        };
        self.bodies.get(index).ok_or_else(missing)
    }

    /// Puts an instance of the same plan in a body's place.
    pub fn set(&mut self, index: usize, body: Body, is_hidden: bool) -> Result<()> {
        let mut seat = self.seats[index];
        let measure = seated(&mut seat, &body, (self.origin, self.size))?.numbered(index);
        seat.is_hidden = is_hidden.into();
        self.seats.set(index, &[seat]);
        self.totals.set(index..index + 1, |_| {
            if is_hidden { Measure::NOTHING } else { measure }
        });
        self.bodies[index] = body;
        Ok(())
    }

    /// The body that holds an item, or the last one for the end of all, and the item's element in it.
    pub fn locate(&self, item: usize) -> (usize, u32) {
        let index = self
            .seats
            .partition_point(|seat| seat.first_item as usize <= item)
            - 1;
        (index, item as u32 - self.seats[index].first_item)
    }

    /// The items of the face that holds one.
    pub fn face_around(&self, item: usize) -> Range<usize> {
        let (index, element) = self.locate(item);
        let starts = &self.bodies[index].packed().face_starts;
        let next = starts.partition_point(|&start| start <= element);
        let [start, end] =
            [next - 1, next].map(|face| (self.seats[index].first_item + starts[face]) as usize);
        start..end
    }

    /// Among the items of whole faces.
    pub fn corners(&self, items: &Range<usize>) -> u64 {
        let before = |item: usize| {
            let (index, element) = self.locate(item);
            let PackedSolid {
                face_starts,
                corner_starts,
                ..
            } = self.bodies[index].packed();
            self.first_corners[index]
                + u64::from(corner_starts[face_starts.partition_point(|&start| start < element)])
        };
        before(items.end) - before(items.start)
    }
}

/// Fills in a seat's transform, and measures the body there.
fn seated(seat: &mut Seat, body: &Body, (origin, size): ([f64; 3], f64)) -> Result<Measure> {
    let (packed, placement) = (body.packed(), body.placement());
    let Some(bounds) = body.rough_bounds() else {
        return Ok(Measure::NOTHING);
    };
    let (offset, stretch) = (
        placement.point(packed.middle) - Vector(origin),
        placement.stretch() * packed.size,
    );
    if stretch.max(offset.largest()) > FARTHEST * size || !(stretch + offset.length()).is_finite() {
        let reason = format!(
            "it is over {FARTHEST:e} times the size of the upload or that far from it, too much for f32"
        );
        return Err(Error::invalid("transform", reason));
    }
    let (cofactors, is_mirror) = placement.cofactors();
    let rows = placement.rows();
    seat.rows = [0, 1, 2].map(|axis| {
        let (normal, offset) = (rows[axis].normal * packed.size, offset.0[axis]);
        packed_plane(Plane { normal, offset } / size)
    });
    seat.cofactors = cofactors.map(|normal| {
        packed_plane(Plane {
            normal,
            offset: 0.0,
        })
    });
    let mapping = placement.rounding(Vector(body.scaffold().bounds.size()) / 2.0, offset);
    // The origin is taken off and added back in f64, and a GPU may flush a coordinate to zero.
    let rebasing =
        8.0 * f64::EPSILON * bounds.extent() + 4.0 * f64::from(f32::MIN_POSITIVE) * size.max(1.0);
    let rounding = stretch * packed.rounding + mapping + rebasing;
    (seat.stretch, seat.rounding, seat.is_mirror) = (
        (stretch / size) as f32,
        (rounding / size) as f32,
        is_mirror.into(),
    );
    let [sides, area] = packed.sums;
    Ok(Measure {
        // It guesses four vertices for each.
        patches: packed.corner_starts[packed.corner_starts.len() - 1].div_ceil(4),
        bounds,
        coarsest: (rounding, 0),
        bending: [
            area * placement.stretch(),
            sides * placement.stretch().sqrt() / 2.0,
        ],
        ..Measure::NOTHING
    })
}
