//! The flattened chains of a 2D batch, in one array.

use std::ops::Range;

use super::Backend;
use crate::cpu::Flattener;
use crate::{Batch, Options, Result, Topology};

pub(super) struct Outlines {
    points: Vec<[f64; 2]>,
    /// Each chain's first point, and one past the last chain's.
    starts: Vec<usize>,
}

impl Outlines {
    /// Where [`Batch::replace`] has parted a chain, a straight line joins it.
    pub async fn new(backend: Backend, batch: &Batch, options: &Options) -> Result<Self> {
        if backend == Backend::Cpu {
            return Self::on_cpu(batch, options);
        }
        let lines = backend.flatten_async(batch, options).await?;
        let (mut points, mut starts) = (Vec::new(), vec![0]);
        for chain in lines.chunk_by(|line, next| line.chain == next.chain) {
            let own = chain.iter().flat_map(|line| &line.points);
            points.extend(own.map(|&[x, y, _]| [x, y]));
            starts.push(points.len());
        }
        Ok(Self { points, starts })
    }

    /// Making a polyline for each chain would take longer than flattening does.
    fn on_cpu(batch: &Batch, options: &Options) -> Result<Self> {
        let mut flattener = Flattener::new();
        flattener.flatten(batch, &options.with_topology(Topology::Strips))?;
        let (vertices, firsts) = (flattener.vertices(), flattener.first_vertices());
        let (mut points, mut starts) = (Vec::with_capacity(vertices.len()), vec![0]);
        let origin = batch.origin();
        for chain in 0..batch.chain_count() {
            for curve in batch.chain_curves(chain) {
                let [[x, y, _], [end_x, end_y, _]] = batch.ends(curve);
                if points[starts[chain]..].last() != Some(&[x, y]) {
                    points.push([x, y]);
                }
                for vertex in &vertices[firsts[curve] as usize + 1..firsts[curve + 1] as usize - 1]
                {
                    let [x, y, _] = vertex.position;
                    points.push([origin[0] + f64::from(x), origin[1] + f64::from(y)]);
                }
                points.push([end_x, end_y]);
            }
            starts.push(points.len());
        }
        Ok(Self { points, starts })
    }

    pub fn points(&self, chains: Range<usize>) -> &[[f64; 2]] {
        &self.points[self.starts[chains.start]..self.starts[chains.end]]
    }
}
