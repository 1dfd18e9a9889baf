//! One edge of a patch, held in a form that does not depend on the patch or on its direction.

use crate::curve::control::evaluate;
use crate::math::Vector;
use crate::patch::{Control, Patch};

/// Sides 0 to 3 lie where `v = 0`, `u = 1`, `v = 1` and `u = 0`.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    /// In whichever direction sorts first, which both neighbours agree on.
    pub controls: Vec<Control<3>>,
    /// Whether that direction runs against the patch's parameter.
    pub reversed: bool,
    /// The parameters of the vertices along `controls`, from 0 to 1.
    pub cuts: Vec<f64>,
    /// Whether the control points hug the chord, however they are spaced along it.
    pub straight: bool,
    /// Whether the second derivative certifies every segment for its own depth, in view or not.
    pub smooth: bool,
}

impl Side {
    /// The side as one segment, with nothing known of it.
    pub fn new(patch: &Patch, side: usize) -> Self {
        let mut controls = patch.side(side);
        if controls.iter().all(|c| c.weight == controls[0].weight) {
            controls.iter_mut().for_each(|control| control.weight = 1.0);
        }
        let keys = controls.iter().map(|c| (c.point, c.weight));
        let reversed = keys.clone().gt(keys.rev());
        if reversed {
            controls.reverse();
        }
        Self {
            controls,
            reversed,
            cuts: vec![0.0, 1.0],
            straight: false,
            smooth: false,
        }
    }

    pub fn segments(&self) -> usize {
        self.cuts.len() - 1
    }

    pub fn ends(&self) -> [Vector; 2] {
        [0, self.controls.len() - 1].map(|i| self.controls[i].position())
    }

    /// Whether the edge is one point.
    pub fn is_pole(&self) -> bool {
        self.controls
            .iter()
            .all(|c| c.point == self.controls[0].point)
    }

    /// Whether the polyline is one point, so that no triangle may stand on it.
    pub fn is_collapsed(&self) -> bool {
        let [start, end] = self.ends();
        self.segments() == 1 && start == end
    }

    /// How far some control points are from this side's chord.
    pub fn distance_to_chord(&self, controls: impl Iterator<Item = Control<3>>) -> f64 {
        let [start, end] = self.ends();
        let distances = controls.map(|c| c.position().distance_to_segment(start, end));
        distances.fold(0.0, f64::max)
    }

    /// The patch's own parameter at each vertex, rising.
    pub fn parameters(&self) -> Vec<f64> {
        match self.reversed {
            true => self.cuts.iter().rev().map(|t| 1.0 - t).collect(),
            false => self.cuts.clone(),
        }
    }

    /// Vertex `index`, counted as in [`parameters`](Self::parameters).
    pub fn position(&self, index: usize) -> [f64; 3] {
        let index = if self.reversed {
            self.segments() - index
        } else {
            index
        };
        // Adding zero removes its sign, which the sort cannot see.
        evaluate(&self.controls, self.cuts[index])
            .point
            .map(|x| x + 0.0)
    }
}
