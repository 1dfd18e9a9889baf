//! The plates that one paint takes in one view.

use std::sync::Arc;

use super::Swatch;
use crate::Result;
use crate::math::{Affine, Blend};
use crate::render::area::{Area, Tile};
use crate::scene::{Bitmap, Operator, Scene};

/// An earlier plate, as another reads it.
pub(super) type Input = (usize, Swatch);

/// An offscreen picture in premultiplied sRGB.
#[derive(Clone, Debug)]
pub(super) struct Plate {
    pub size: [u32; 2],
    pub work: Work,
    /// Whether that work is done in linear light.
    pub is_linear: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Work {
    Image(Arc<Bitmap>),
    Draw(Drawing),
    Copy(Input),
    /// With the standard deviations, in pixels.
    Blur(Input, [f32; 2]),
    Recolor(Option<Input>, [[f32; 5]; 4]),
    Composite([Option<Input>; 2], Operator),
}

impl Work {
    pub fn inputs(&self) -> [Option<Input>; 2] {
        match *self {
            Self::Image(_) | Self::Draw(_) => [None; 2],
            Self::Copy(input) | Self::Blur(input, _) => [Some(input), None],
            Self::Recolor(input, _) => [input, None],
            Self::Composite(inputs, _) => inputs,
        }
    }
}

/// Copies of a scene.
#[derive(Clone, Debug)]
pub(super) struct Drawing {
    pub content: Arc<Scene>,
    /// From each copy to the plate's pixels.
    pub maps: Vec<Affine>,
    /// What each is clipped to, in its own coordinates.
    pub cell: Option<Area>,
    /// How many of the plate's pixels one of the view's is long.
    pub pixel: f64,
}

impl Drawing {
    /// In the pixels of a plate that is moved by `shift`.
    pub fn scene(&self, shift: [f64; 2]) -> Result<Scene> {
        let mut scene = Scene::new();
        for map in self
            .maps
            .iter()
            .map(|map| Affine::translation(shift) * *map)
        {
            let copy = self.content.placed(map, self.pixel);
            match self.cell {
                Some(cell) => scene.push_within(copy, cell, map)?,
                None => scene.append(copy),
            }
        }
        Ok(scene)
    }
}

/// Processes with the same key end in the same picture, as long as their paints are alive.
pub(crate) type Key = (usize, [u32; 2]);

#[derive(Clone, Debug, Default)]
pub(crate) struct Process {
    pub(super) plates: Vec<Plate>,
    pub key: Option<Key>,
}

impl Process {
    pub(super) fn add(&mut self, size: [u32; 2], work: Work, is_linear: bool) -> usize {
        self.plates.push(Plate {
            size,
            work,
            is_linear,
        });
        self.plates.len() - 1
    }

    /// Drops the plates that the result does not depend on, which makes that the last.
    pub(super) fn end_with(&mut self, result: usize) {
        let mut is_needed = vec![false; result + 1];
        is_needed[result] = true;
        for index in (0..=result).rev() {
            for (input, _) in self.plates[index].work.inputs().into_iter().flatten() {
                is_needed[input] |= is_needed[index];
            }
        }
        let place =
            |input: &mut Input| input.0 = is_needed[..input.0].iter().filter(|&&own| own).count();
        let mut verdicts = is_needed.iter();
        self.plates.retain(|_| verdicts.next() == Some(&true));
        for plate in &mut self.plates {
            match &mut plate.work {
                Work::Image(_) | Work::Draw(_) => {}
                Work::Copy(input) | Work::Blur(input, _) => place(input),
                Work::Recolor(input, _) => input.iter_mut().for_each(place),
                Work::Composite(inputs, _) => inputs.iter_mut().flatten().for_each(place),
            }
        }
    }

    /// The earlier plates that none after this one reads.
    pub(super) fn spent_by(&self, index: usize) -> impl Iterator<Item = usize> {
        let inputs = |plate: &Plate| {
            plate
                .work
                .inputs()
                .into_iter()
                .flatten()
                .map(|input| input.0)
        };
        let later = &self.plates[index + 1..];
        inputs(&self.plates[index])
            .filter(move |own| !later.iter().flat_map(inputs).any(|other| other == *own))
    }
}

/// The whole pixels that an area touches, unless there are none.
pub(super) fn pixels_of(Area { min, max }: Area) -> Option<Area> {
    // Rounding must not add a row to a box that ends on a pixel's edge.
    let (min, max) = (
        min.map(|x| (x + 1e-6).floor()),
        max.map(|x| (x - 1e-6).ceil()),
    );
    (min[0] < max[0] && min[1] < max[1]).then_some(Area { min, max })
}

/// The place of some pixels among others.
pub(super) fn window(inner: Area, outer: Area) -> Tile {
    Tile {
        origin: inner.min.minus(outer.min).map(|at| at as u32),
        size: inner.size().map(|side| side as u32),
    }
}
