//! The vertices and triangles of one patch, given where its edges and its inside are cut.
//!
//! Two lines of vertices are stitched by giving every segment the vertex of the other line that is
//! nearest to its middle. Each triangle then covers no more of the parameter than one segment of
//! one line does, and that is what the error bounds rely on.

use super::Side;
use crate::patch::Patch;

#[derive(Clone, Debug)]
pub(crate) enum Interior {
    /// The patch has no area.
    Empty,
    /// No inner vertices: the two sides that run along this axis are stitched to each other.
    Band(usize),
    /// Cuts in `u` and `v`, from 0 to 1, of two steps or more. The inner ones make a grid, and
    /// each side is stitched to the nearest line of it.
    Grid([Vec<f64>; 2]),
}

impl Interior {
    /// Whether a band along `axis` would have no triangle without area.
    pub fn band_fits(sides: &[Side; 4], axis: usize) -> bool {
        let is_rung = |side: &Side| side.segments() == 1 && !side.is_collapsed();
        let both_collapsed = sides[axis].is_collapsed() && sides[axis + 2].is_collapsed();
        is_rung(&sides[1 - axis]) && is_rung(&sides[3 - axis]) && !both_collapsed
    }

    /// The fewest triangles that close the boundary.
    pub fn coarsest(sides: &[Side; 4]) -> Self {
        let halves = || Self::Grid([0, 1].map(|_| vec![0.0, 0.5, 1.0]));
        let band = (0..2).find(|&axis| Self::band_fits(sides, axis));
        band.map_or_else(halves, Self::Band)
    }
}

/// Vertices are numbered counter-clockwise around the boundary from `(0, 0)`, then row by row.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    sides: [Side; 4],
    interior: Interior,
    triangular: bool,
}

/// Vertices along an axis, by rising parameter.
struct Line {
    /// The middle of each segment, which decides the order of the triangles.
    order: Vec<f64>,
    vertices: Vec<u32>,
    /// A pole has a vertex for each triangle that meets it, each with its own normal.
    is_pole: bool,
}

impl Layout {
    pub fn new(patch: &Patch, sides: [Side; 4], interior: Interior) -> Self {
        let is_point = patch.controls().all(|c| c.point == patch.net[0][0].point);
        Self {
            sides,
            interior: if is_point { Interior::Empty } else { interior },
            triangular: patch.is_triangular(),
        }
    }

    /// Equal steps each way.
    pub fn uniform(patch: &Patch, cuts: &[f64]) -> Self {
        let sides = [0, 1, 2, 3].map(|index| {
            let mut side = Side::new(patch, index);
            if !side.is_pole() {
                side.cuts = cuts.to_vec();
            }
            side
        });
        let interior = match cuts.len() {
            2 => Interior::coarsest(&sides),
            _ => Interior::Grid([cuts.to_vec(), cuts.to_vec()]),
        };
        Self::new(patch, sides, interior)
    }

    /// The inner cuts in `u` and `v`.
    pub fn inner_cuts(&self) -> [&[f64]; 2] {
        match &self.interior {
            Interior::Grid(cuts) => cuts.each_ref().map(|cuts| &cuts[1..cuts.len() - 1]),
            _ => [&[], &[]],
        }
    }

    pub fn vertex_count(&self) -> usize {
        let [columns, rows] = self.inner_cuts().map(<[f64]>::len);
        self.boundary_start(4) + columns * rows
    }

    /// The patch's parameters at a point of the square in which cuts are made.
    pub fn uv(&self, [u, v]: [f64; 2]) -> [f64; 2] {
        [if self.triangular { u * (1.0 - v) } else { u }, v]
    }

    /// The place in the square, and the position, of each vertex on the boundary.
    pub fn boundary(&self) -> Vec<([f64; 2], [f64; 3])> {
        let mut vertices = Vec::with_capacity(self.boundary_start(4));
        for (index, side) in self.sides.iter().enumerate() {
            let (steps, parameters) = (self.steps(index), self.side_parameters(index));
            let is_pole = side.is_pole();
            for step in 0..steps {
                let i = if index < 2 { step } else { steps - step };
                let t = parameters[i];
                let place = [[t, 0.0], [1.0, t], [t, 1.0], [0.0, t]][index];
                vertices.push((place, side.position(if is_pole { 0 } else { i })));
            }
        }
        vertices
    }

    /// The triangles that touch the boundary.
    pub fn stitches(&self) -> Vec<[u32; 3]> {
        let mut triangles = Vec::new();
        for index in (0..4).filter(|&index| self.is_stitched(index)) {
            let side = self.side_line(index);
            let is_grid = matches!(self.interior, Interior::Grid(_));
            let facing = if is_grid {
                self.grid_line(index)
            } else {
                self.side_line(index ^ 2)
            };
            if !self.sides[index].is_collapsed() {
                triangles.extend(stitch(&side, &facing, index < 2, is_grid || index < 2));
            }
            if is_grid {
                triangles.extend(stitch(&facing, &side, index >= 2, false));
            }
        }
        triangles
    }

    /// The two triangles of the quad above and to the right of an inner vertex.
    pub fn quad(&self, first_inner: u32, column: usize, row: usize) -> [[u32; 3]; 2] {
        let columns = self.inner_cuts()[0].len() as u32;
        let low = first_inner + row as u32 * columns + column as u32;
        let high = low + columns;
        [[low, low + 1, high + 1], [low, high + 1, high]]
    }

    /// The number of the first vertex of a side; for 4, that of the first inner vertex.
    pub fn boundary_start(&self, side: usize) -> usize {
        (0..side).map(|index| self.steps(index)).sum()
    }

    fn is_stitched(&self, side: usize) -> bool {
        match self.interior {
            Interior::Empty => false,
            Interior::Band(axis) => side % 2 == axis,
            Interior::Grid(_) => true,
        }
    }

    /// The number of vertices of a side, without its last.
    fn steps(&self, index: usize) -> usize {
        let side = &self.sides[index];
        match &self.interior {
            Interior::Empty => 0,
            _ if self.triangular && index == 2 => 0,
            _ if !side.is_pole() => side.segments(),
            Interior::Band(_) => self.sides[index ^ 2].segments() - 1,
            Interior::Grid(cuts) => cuts[index % 2].len().max(5) - 4,
        }
    }

    /// The parameter of each vertex of a side. A pole's are those of the triangles that meet it.
    fn side_parameters(&self, index: usize) -> Vec<f64> {
        if !self.sides[index].is_pole() {
            return self.sides[index].parameters();
        }
        let facing = match self.interior {
            Interior::Grid(_) => middles(self.inner_cuts()[index % 2]),
            _ => middles(&self.sides[index ^ 2].parameters()),
        };
        let inner = (1..self.steps(index)).map(|i| facing[i]);
        [0.0].into_iter().chain(inner).chain([1.0]).collect()
    }

    fn side_line(&self, index: usize) -> Line {
        let (start, steps) = (self.boundary_start(index), self.steps(index));
        let total = self.boundary_start(4);
        let number = |i| (start + if index < 2 { i } else { steps - i }) % total;
        let mut order = middles(&self.sides[index].parameters());
        // A line of the grid may run straight into a pole, and would make no triangle with it. So
        // the segment at a pole takes the line's nearest end, and its other vertex gets the rest.
        let [at_start, at_end] = [[3, 1], [0, 2]][index % 2].map(|side| self.sides[side].is_pole());
        let last = order.len() - 1;
        if last > 0 || at_start != at_end {
            order[0] = if at_start { 0.0 } else { order[0] };
            order[last] = if at_end { 1.0 } else { order[last] };
        }
        Line {
            order,
            vertices: (0..=steps).map(|i| number(i) as u32).collect(),
            is_pole: self.sides[index].is_pole(),
        }
    }

    /// The line of the grid that is nearest to a side.
    fn grid_line(&self, side: usize) -> Line {
        let [columns, rows] = self.inner_cuts().map(<[f64]>::len);
        let first = self.boundary_start(4) + [0, columns - 1, (rows - 1) * columns, 0][side];
        let stride = [1, columns][side % 2];
        let parameters = self.inner_cuts()[side % 2];
        Line {
            vertices: (0..parameters.len())
                .map(|i| (first + i * stride) as u32)
                .collect(),
            order: middles(parameters),
            is_pole: false,
        }
    }
}

fn middles(parameters: &[f64]) -> Vec<f64> {
    let pairs = parameters.windows(2);
    pairs.map(|pair| f64::midpoint(pair[0], pair[1])).collect()
}

/// A triangle on each segment of `base`. Of two lines, exactly one must win ties.
fn stitch(base: &Line, other: &Line, other_is_left: bool, wins_ties: bool) -> Vec<[u32; 3]> {
    let triangle = |(i, middle): (usize, f64)| {
        let apex = match other.is_pole {
            true => i.min(other.vertices.len() - 1),
            false => other
                .order
                .partition_point(|&m| m < middle || (m == middle && !wins_ties)),
        };
        let (from, to, apex) = (base.vertices[i], base.vertices[i + 1], other.vertices[apex]);
        if other_is_left {
            [from, to, apex]
        } else {
            [to, from, apex]
        }
    };
    base.order
        .iter()
        .copied()
        .enumerate()
        .map(triangle)
        .collect()
}
