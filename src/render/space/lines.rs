//! The curves, control polygons and dots of a picture, as paths to stroke.

use super::Space;
use crate::curve::{Bezier, Chain};
use crate::style::{Cap, Join, Stroke};
use crate::{Backend, Batch, Options, Result};

/// Control polygons come first, then the curves, then the dots on their vertices.
#[derive(Debug)]
pub(crate) struct Lines {
    pub batch: Batch,
    pub styles: Vec<Stroke>,
    /// The first path of the second kind, and that of the third.
    pub firsts: [u32; 2],
}

impl Lines {
    /// `options` say where the vertices are, if those are shown.
    pub fn new(space: &Space, options: &Options) -> Result<Self> {
        let pen = |width| {
            Stroke::pixels(width)
                .with_cap(Cap::Round)
                .with_join(Join::Round)
        };
        pen(space.width).check()?;
        let (mut batch, mut styles) = (Batch::new(), Vec::new());
        let mut add = |chain: &Chain<3>, width: f64| {
            styles.push(pen(width));
            batch.push_chain(chain).map(|_| styles.len() as u32)
        };
        let line = |from, to| Bezier::new([from, to]).map(Chain::from);

        let mut firsts = [0; 2];
        let polygons = space.control_lines();
        for leg in polygons.iter().flat_map(|polygon| polygon.windows(2)) {
            add(&line(leg[0], leg[1])?, 1.0)?;
        }
        for &point in polygons.iter().flatten() {
            firsts = [add(&line(point, point)?, space.width + 4.0)?; 2];
        }
        let mut curves = Batch::new();
        for curve in &space.curves {
            firsts[1] = add(curve, space.width)?;
            if space.vertices {
                curves.push_chain(curve)?;
            }
        }
        for polyline in Backend::Cpu.flatten(&curves, options)? {
            for point in polyline.points {
                add(&line(point, point)?, space.width + 2.5)?;
            }
        }
        Ok(Self {
            batch,
            styles,
            firsts,
        })
    }
}
