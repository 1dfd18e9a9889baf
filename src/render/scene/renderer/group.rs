//! Fills or strokes that are drawn together.

use std::ops::Range;

use super::instance::Row;
use super::method::Method;
use super::recipe::{Recipe, Shader, Stencil};
use crate::render::area::Tile;

#[derive(Clone, Debug)]
pub(super) struct Draw {
    pub recipe: Recipe,
    /// The rows of a cover. For fills and strokes, it starts at the number of their group.
    pub range: Range<u32>,
    pub scissor: Option<Tile>,
    /// The number of the process whose picture it is painted with.
    pub picture: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    /// Groups are drawn in the order of their keys.
    pub key: u32,
    pub method: Method,
    /// Among those of the fills, or of the strokes.
    number: u32,
    pub rows: Range<u32>,
    picture: Option<usize>,
    has_gradient: bool,
    is_placed: bool,
}

impl Group {
    pub fn new(
        (key, method, picture): (u32, Method, Option<usize>),
        number: usize,
        first_row: u32,
    ) -> Self {
        Self {
            key,
            method,
            number: number as u32,
            rows: first_row..first_row,
            picture,
            has_gradient: false,
            is_placed: false,
        }
    }

    /// Takes in the row that comes after its last.
    pub fn push(&mut self, row: &Row) {
        self.rows.end += 1;
        self.has_gradient |= row.has_gradient();
        self.is_placed |= row.is_placed();
    }

    pub fn draws(&self, scissor: Option<Tile>) -> impl Iterator<Item = Draw> + use<> {
        let (geometry, is_placed) = (self.method.geometry(), self.is_placed);
        let shader = match self.picture {
            Some(_) => Shader::Picture,
            None if self.has_gradient => Shader::Gradient,
            None => Shader::Solid,
        };
        let draw = |recipe, range| Draw {
            recipe,
            range,
            scissor,
            picture: self.picture,
        };
        let paths = |stencil, shader| {
            draw(
                Recipe {
                    geometry,
                    stencil,
                    shader,
                    is_placed,
                },
                self.number..self.number + 1,
            )
        };
        let marking = (self.method.marking()).map(|stencil| paths(stencil, Shader::None));
        let painting = match marking {
            _ if self.method.has_cover() => {
                draw(Recipe::cover(Stencil::Consume, shader), self.rows.clone())
            }
            Some(_) => paths(Stencil::Consume, shader),
            None => paths(Stencil::Ignore, shader),
        };
        marking.into_iter().chain([painting])
    }
}
