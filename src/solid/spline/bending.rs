//! Bounds a spline's second derivatives over any rectangle, from a table of cells.

use super::nets::Spline;
use crate::math::{Blend, Bounds, Vector};
use crate::patch::{Bend, Control, Model, Patch};

/// An axis that bends has at least so many cells, so that each is bounded by its own bending.
const LEAST_CELLS: usize = 8;

/// Past this share of the bending, a remainder is worth the work of making it smaller.
const MAX_SLACK: f64 = 0.2;
const MOST_HALVINGS: u32 = 3;

/// Rows are copies of each other if they differ by less than this share of their size.
const ALIKE: f64 = 1e-10;

#[derive(Clone, Debug)]
pub(crate) struct Bending<'a> {
    spline: &'a Spline,
    cells_per_span: [usize; 2],
    /// Each is bounded when it is first needed.
    cells: Vec<Option<Bend>>,
    /// Of all the cells that have been needed.
    pub most: Bend,
}

impl<'a> Bending<'a> {
    pub fn new(spline: &'a Spline) -> Self {
        let cells_per_span = [0, 1].map(|axis| match spline.degree[axis] {
            ..2 => 1,
            2 => (LEAST_CELLS / 4).div_ceil(spline.spans(axis)),
            _ => LEAST_CELLS.div_ceil(spline.spans(axis)),
        });
        let count = (0..2)
            .map(|axis| cells_per_span[axis] * spline.spans(axis))
            .product();
        Self {
            spline,
            cells_per_span,
            cells: vec![None; count],
            most: Bend::default(),
        }
    }

    pub fn over(&mut self, region: Bounds<2>) -> Bend {
        // A region that ends on a line must not take in the cell beyond.
        let [columns, rows] = [0, 1].map(|axis| {
            let [low, high] = [1e-9, 1.0 - 1e-9]
                .map(|t| self.cell_at(axis, region.min[axis].lerp(region.max[axis], t)));
            low..=high
        });
        let mut most = Bend::default();
        for row in rows {
            for column in columns.clone() {
                most = most.max(self.cell([column, row]));
            }
        }
        most
    }

    /// The same for a part of a curve: the square root of the bound along all of it.
    pub fn length(&mut self, [from, to]: [f64; 2]) -> f64 {
        let (min, max) = ([from, 0.0], [to, 1.0]);
        self.over(Bounds { min, max }).own[0].sqrt() * (to - from)
    }

    fn cell_at(&self, axis: usize, at: f64) -> usize {
        let (span, count) = (self.spline.span_at(axis, at), self.cells_per_span[axis]);
        let [from, to] = self.spline.span(axis, span);
        span * count + (((at - from) / (to - from) * count as f64) as usize).min(count - 1)
    }

    fn cell(&mut self, cell: [usize; 2]) -> Bend {
        let (spline, counts) = (self.spline, self.cells_per_span);
        let kept = &mut self.cells[cell[1] * counts[0] * spline.spans(0) + cell[0]];
        *kept.get_or_insert_with(|| {
            let index = [0, 1].map(|axis| cell[axis] / counts[axis]);
            let radius = counts.map(|count| 0.5 / count as f64);
            let middle =
                [0, 1].map(|axis| (2 * (cell[axis] % counts[axis]) + 1) as f64 * radius[axis]);
            let widths = [0, 1]
                .map(|axis| spline.span(axis, index[axis]))
                .map(|[from, to]| to - from);
            let bend = bounded(&spline.patch(index), [middle, radius, widths], 0);
            self.most = self.most.max(bend);
            bend
        })
    }
}

/// Over a box of a patch, by parameters in which the patch has these widths.
fn bounded(patch: &Patch, [middle, radius, widths]: [[f64; 2]; 3], depth: u32) -> Bend {
    let model = Model::new(patch, middle, radius);
    let ([rest, bending], [_, du, dv]) = (model.bending(), model.frame());
    // A curve has two halves and two corners.
    let count = if patch.net.len() == 1 { 2 } else { 4 };
    if depth < MOST_HALVINGS && rest > MAX_SLACK * bending + 1e-7 * (du.length() + dv.length()) {
        let shifts = [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]];
        let part = |shift: &[f64; 2]| {
            let middle = [0, 1].map(|axis| middle[axis] + shift[axis] * radius[axis]);
            bounded(patch, [middle, radius.times(0.5), widths], depth + 1)
        };
        return shifts[..count]
            .iter()
            .map(part)
            .fold(Bend::default(), Bend::max);
    }
    let scales = [
        widths[0] * widths[0],
        widths[0] * widths[1],
        widths[1] * widths[1],
    ];
    let corner = |[x, y]: [f64; 2]| {
        let second = model.second(x, y);
        Bend::new([0, 1, 2].map(|k| (second[k].0 / scales[k], second[k].1 / scales[k])))
    };
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    (corners.into_iter().take(count).map(corner)).fold(Bend::default(), Bend::max)
}

impl Spline {
    /// The axis of its straight lines, if this is a cylinder or a cone: if its two rows of controls
    /// are copies of each other, at any scale.
    pub fn ruling(&self) -> Option<usize> {
        (0..2).find(|&axis| {
            if self.degree[axis] != 1 || self.spans(axis) != 1 {
                return false;
            }
            let [near, far] = [false, true].map(|is_last| self.border(1 - axis, is_last));
            let boxes = [&near, &far].map(Self::bounds);
            let sizes = boxes.map(Bounds::diagonal);
            let noise = ALIKE * (sizes[0] + sizes[1]) + 1e-14 * boxes[0].union(boxes[1]).extent();
            let arm =
                |row: &Self, control: &Control<3>| -> Vector { control.position() - row.ends()[0] };
            near.controls.iter().zip(&far.controls).all(|(a, b)| {
                let miss = arm(&near, a) * sizes[1] - arm(&far, b) * sizes[0];
                miss.length() <= noise * (sizes[0] + sizes[1])
                    && (a.weight - b.weight).abs() <= ALIKE * a.weight
            })
        })
    }

    /// Whether the point is an affine function of the parameters.
    pub fn is_affine(&self) -> bool {
        let [a, b, c, d] = self.controls[..] else {
            return false;
        };
        let twist = a.position() + d.position() - b.position() - c.position();
        self.degree == [1, 1]
            && [b, c, d].iter().all(|other| other.weight == a.weight)
            && twist.length() <= 1e-14 * self.bounds().extent()
    }
}
