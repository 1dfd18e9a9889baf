//! The geometry being viewed, and the edits to it.

use std::array::from_fn;
use std::path::Path;

use casteljau::Body;
use casteljau::curve::{Bezier, Bounds, Chain};
use casteljau::formats::{self, AnyChain, Curve, Model};
use casteljau::patch::Patch;
use casteljau::scene::Shape;

use crate::Result;

pub struct Document {
    pub name: String,
    pub model: Model,
    /// Every curve and SVG subpath, placed in space.
    pub chains: Vec<Chain<3>>,
    sources: Vec<Source>,
    /// Holds all control points.
    pub bounds: Bounds<3>,
    /// Whether it is shown in perspective.
    pub spatial: bool,
    /// What the GPU has yet to be told.
    pub changes: Vec<Change>,
}

/// Where in the model a chain comes from.
#[derive(Clone, Copy)]
enum Source {
    Curve(usize),
    Subpath { shape: usize, subpath: usize },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Everything,
    Chain(usize),
    Shape(usize),
    Patch(usize),
}

/// One segment of one of [`Document::chains`].
#[derive(Clone, Copy, PartialEq)]
pub struct Segment {
    pub chain: usize,
    pub index: usize,
}

#[derive(Clone, Copy)]
pub enum Edit {
    Move { point: usize, to: [f64; 3] },
    Split(f64),
    Elevate,
}

impl Document {
    pub fn open(path: &Path) -> Result<Self> {
        let model = formats::read(path)?;
        for warning in &model.warnings {
            eprintln!("viewer: warning: {warning}");
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::new(&name, model).map_err(|error| format!("{}: {error}", path.display()).into())
    }

    pub fn new(name: &str, model: Model) -> Result<Self> {
        let (mut chains, mut sources) = (Vec::new(), Vec::new());
        for (index, curve) in model.curves.iter().enumerate() {
            chains.push(curve.to_3d()?);
            sources.push(Source::Curve(index));
        }
        let shapes = model.scene.iter().flat_map(|scene| scene.shapes());
        for (index, shape) in shapes.enumerate() {
            for subpath in 0..shape.chains().len() {
                chains.push(place(shape, subpath)?);
                sources.push(Source::Subpath {
                    shape: index,
                    subpath,
                });
            }
        }
        let patches = model.patches.iter().map(Patch::control_bounds);
        let bounds = chains
            .iter()
            .map(Chain::control_bounds)
            .chain(patches)
            .chain(model.bodies.iter().filter_map(Body::bounds))
            .reduce(Bounds::union);
        let bounds = bounds.ok_or("there is nothing to show")?;
        Ok(Self {
            name: name.to_owned(),
            spatial: has_surfaces(&model) || bounds.size()[2] > 0.0,
            model,
            chains,
            sources,
            bounds,
            changes: vec![Change::Everything],
        })
    }

    pub fn curve(&self, segment: Segment) -> &Bezier<3> {
        &self.chains[segment.chain].segments()[segment.index]
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        let counts = self.chains.iter().map(|chain| chain.segments().len());
        counts
            .enumerate()
            .flat_map(|(chain, count)| (0..count).map(move |index| Segment { chain, index }))
    }

    pub fn edit(&mut self, segment: Segment, edit: Edit) -> Result<()> {
        let placed = match self.sources[segment.chain] {
            Source::Curve(index) => self.edit_curve(index, segment.index, edit)?,
            Source::Subpath { shape, subpath } => {
                self.edit_subpath(shape, subpath, segment.index, edit)?
            }
        };
        self.bounds = self.bounds.union(placed.control_bounds());
        self.chains[segment.chain] = placed;
        self.note(Change::Chain(segment.chain));
        Ok(())
    }

    /// Moves a control point in every patch that has it, so that neighbours stay joined.
    pub fn move_patch_point(&mut self, from: [f64; 3], to: [f64; 3]) -> Result<()> {
        for index in 0..self.model.patches.len() {
            let patch = &mut self.model.patches[index];
            if patch.control_bounds().contains(from) && patch.rows().concat().contains(&from) {
                *patch = patch.map_points(|_, point| if point == from { to } else { point })?;
                self.bounds = self.bounds.union(patch.control_bounds());
                self.note(Change::Patch(index));
            }
        }
        Ok(())
    }

    fn edit_curve(&mut self, index: usize, segment: usize, edit: Edit) -> Result<Chain<3>> {
        let old = &self.model.curves[index];
        let curve = match old.chain() {
            // A function's control points cannot move sideways, but those of its graph can.
            AnyChain::D1(_) | AnyChain::D2(_) if !self.spatial => {
                Curve::new(edit.apply(old.to_2d()?, segment)?)
            }
            AnyChain::D4(chain) => Curve::new(edit.apply(chain.clone(), segment)?),
            _ => Curve::new(edit.apply(old.to_3d()?, segment)?),
        };
        let placed = curve.to_3d()?;
        self.model.curves[index] = curve.with_name(old.name().unwrap_or_default());
        Ok(placed)
    }

    fn edit_subpath(
        &mut self,
        index: usize,
        subpath: usize,
        segment: usize,
        mut edit: Edit,
    ) -> Result<Chain<3>> {
        let scene = self.model.scene.as_mut().ok_or("there is no scene")?;
        let shape = scene.shapes()[index].clone();
        let [[a, b, _], [c, d, _], [e, f, _]] = shape.transform();
        if let Edit::Move { to, .. } = &mut edit {
            let (x, y, area) = (to[0] - e, to[1] - f, a * d - b * c);
            *to = [(d * x - c * y) / area, (a * y - b * x) / area, 0.0];
        }
        let mut chains = shape.chains().to_vec();
        chains[subpath] = edit.apply(chains[subpath].clone(), segment)?;
        let shape = shape.with_chains(chains);
        let placed = place(&shape, subpath)?;
        scene.replace(index, shape)?;
        self.note(Change::Shape(index));
        Ok(placed)
    }

    fn note(&mut self, change: Change) {
        if !self.changes.contains(&change) {
            self.changes.push(change);
        }
    }
}

pub fn has_surfaces(model: &Model) -> bool {
    !model.patches.is_empty() || !model.bodies.is_empty()
}

fn place(shape: &Shape, subpath: usize) -> Result<Chain<3>> {
    let [x, y, origin] = shape.transform().map(|[x, y, _]| [x, y, 0.0]);
    Ok(shape.chains()[subpath].affine([x, y], origin)?)
}

impl Edit {
    fn apply<const D: usize>(self, chain: Chain<D>, index: usize) -> Result<Chain<D>> {
        let curve = &chain.segments()[index];
        let curve = match self {
            Self::Move { point, to } => {
                let old = curve
                    .points()
                    .nth(point)
                    .ok_or("there is no such control point")?;
                let new: [f64; D] = from_fn(|axis| to.get(axis).copied().unwrap_or(old[axis]));
                let moved = curve.with_point(point, new)?;
                // A closed chain of one segment is its own neighbour.
                let looped = chain.is_closed() && chain.segments().len() == 1;
                match point {
                    0 if looped => moved.with_point(curve.degree(), new)?,
                    _ if looped && point == curve.degree() => moved.with_point(0, new)?,
                    _ => moved,
                }
            }
            Self::Elevate => curve.elevated(1)?,
            Self::Split(t) => {
                let breaks = Vec::from_iter(chain.breaks().skip(index).take(2));
                return Ok(chain.with_joint((1.0 - t) * breaks[0] + t * breaks[1])?);
            }
        };
        Ok(chain.with_segment(index, curve)?)
    }
}
