//! A scene's shapes as plain meshes.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Backend;
use super::flat::{Cover, grid_for};
use crate::curve::Chain;
use crate::gpu::plumbing::block;
use crate::math::Affine;
use crate::scene::{Node, Scene, Shape};
use crate::style::{FillRule, Stroke, StrokeMode};
use crate::tessellate::flat::{FlatMesh, Grid, Mesher, Outline, polygons};
use crate::{Batch, Error, Place, Result, StrokeMesh};

/// Strokes whose transforms stretch them alike, to this part of an octave, share a batch.
const STRETCHES_AN_OCTAVE: f64 = 4.0;

/// Which of a scene's paint [`Backend::triangulate_scene`] makes meshes of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parts {
    /// Fills and strokes.
    #[default]
    All,
    /// Only fills.
    Fills,
    /// Only strokes.
    Strokes,
}

/// What one shape of a scene covers, in the scene's coordinates and within its clips.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShapeMeshes {
    /// Its fill, if it has one and fills were asked for.
    pub fill: Option<FlatMesh>,
    /// Its stroke, if it has one and strokes were asked for.
    pub stroke: Option<FlatMesh>,
    /// The product of its groups' opacities.
    pub opacity: f32,
}

/// A shape of the scene or of a clip, with the groups round it undone.
struct Leaf<'a> {
    shape: &'a Shape,
    /// The index of the scene's shape that it is, or first clips.
    place: usize,
    /// Whether its fill and its stroke are needed.
    wanted: [bool; 2],
    opacity: f32,
    clips: Vec<usize>,
}

/// The scene's own shapes come first. A clip comes before those that it is clipped by.
#[derive(Default)]
struct Leaves<'a> {
    leaves: Vec<Leaf<'a>>,
    /// The region of each clip, and the first of the scene's shapes that it bears on.
    clips: Vec<(&'a Scene, usize)>,
}

impl<'a> Leaves<'a> {
    /// Adds a scene's shapes, and notes its clips.
    fn add(&mut self, scene: &'a Scene, wanted: [bool; 2], place: Option<usize>) -> Range<usize> {
        let first = self.leaves.len();
        let mut open = vec![(scene.nodes.iter(), 1.0, Vec::new())];
        while let Some((nodes, outer, clips)) = open.last_mut() {
            let index = self.leaves.len() - first;
            let place = place.unwrap_or(index);
            match nodes.next() {
                None => drop(open.pop()),
                Some(Node::Shape) => self.leaves.push(Leaf {
                    shape: &scene.shapes()[index],
                    place,
                    wanted,
                    opacity: *outer,
                    clips: clips.clone(),
                }),
                Some(Node::Filtered { content, .. }) => {
                    let (opacity, clips) = (*outer, clips.clone());
                    open.push((content.iter(), opacity, clips));
                }
                Some(Node::Group(group)) => {
                    let (opacity, mut clips) = (*outer * group.opacity, clips.clone());
                    if let Some(region) = group.clip.as_ref().filter(|_| !group.mixing.is_mask()) {
                        clips.push(self.clips.len());
                        self.clips.push((region, place));
                    }
                    open.push((group.content.iter(), opacity, clips));
                }
            }
        }
        first..self.leaves.len()
    }
}

impl Leaf<'_> {
    fn fill(&self) -> Option<FillRule> {
        self.shape
            .fill()
            .filter(|_| self.wanted[0])
            .map(|(_, rule)| rule)
    }

    fn stroke(&self) -> Option<&Stroke> {
        self.shape
            .stroke()
            .filter(|_| self.wanted[1])
            .map(|(_, style)| style)
    }

    fn placed_chains(&self) -> Result<Vec<Chain<2>>> {
        let placed = |chain: &Chain<2>| chain.transformed(self.shape.transform());
        let chains: Result<_> = self.shape.chains().iter().map(placed).collect();
        chains.map_err(|error| error.at(Place::Path(self.place)))
    }
}

/// Some leaves' paths, to be tessellated together.
#[derive(Default)]
struct Lot {
    batch: Batch,
    leaves: Vec<usize>,
    styles: Vec<Stroke>,
}

impl Lot {
    /// Points an error at the scene's shape, in place of the batch's curve or path.
    fn blame(&self, error: Error, leaves: &[Leaf<'_>]) -> Error {
        let Error::At { place, cause } = error else {
            return error;
        };
        let path = match place {
            Place::Curve(curve) => self.batch.descriptors[curve].path as usize,
            Place::Path(path) => path,
            _ => return *cause,
        };
        cause.at(Place::Path(leaves[self.leaves[path]].place))
    }
}

impl Backend {
    /// Gives the fill and the stroke of each of a scene's [shapes](Scene::shapes) as a mesh, in the
    /// way of [`triangulate`](Self::triangulate). Transforms and clips are applied, and masks and
    /// filters are not.
    ///
    /// The tolerance is in the scene's units, which also stand for pixels in a stroke's width.
    ///
    /// # Errors
    /// Those of [`triangulate`](Self::triangulate) and
    /// [`triangulate_strokes`](Self::triangulate_strokes), at the shape's index.
    pub fn triangulate_scene(
        self,
        scene: &Scene,
        parts: Parts,
        tolerance: f64,
    ) -> Result<Vec<ShapeMeshes>> {
        block(
            "Backend::triangulate_scene",
            self.triangulate_scene_async(scene, parts, tolerance),
        )
    }

    /// The async form of [`triangulate_scene`](Self::triangulate_scene), with the same errors.
    pub async fn triangulate_scene_async(
        self,
        scene: &Scene,
        parts: Parts,
        tolerance: f64,
    ) -> Result<Vec<ShapeMeshes>> {
        let mut all = Leaves::default();
        let own = all.add(
            scene,
            [parts != Parts::Strokes, parts != Parts::Fills],
            None,
        );
        let mut members = Vec::new();
        while let Some(&(region, place)) = all.clips.get(members.len()) {
            members.push(all.add(region, [true; 2], Some(place)));
        }
        let leaves = &all.leaves[..];

        let mut fills = Lot::default();
        for leaf in leaves {
            let chains = leaf.fill().map(|_| leaf.placed_chains()).transpose()?;
            fills.batch.push_path(&chains.unwrap_or_default())?;
            fills.leaves.push(fills.leaves.len());
        }
        let lines =
            (self.outlines(&fills.batch, tolerance).await).map_err(|e| fills.blame(e, leaves))?;
        let strokes = self.strokes_of(leaves, tolerance).await?;
        let covers = |(index, leaf): (usize, &Leaf<'_>)| {
            let fill = |rule| Cover::Fill(&lines, fills.batch.path_chains(index), rule);
            let stroke = strokes
                .get(&index)
                .map(|(mesh, map)| Cover::Stroke(mesh, *map));
            [leaf.fill().map(fill), stroke]
        };
        let covers: Vec<_> = leaves.iter().enumerate().map(covers).collect();
        let grid = grid_for(covers.iter().flatten().flatten(), tolerance)?;

        let mut clips = vec![Outline::default(); members.len()];
        let mut mesher = Mesher::new();
        for (clip, members) in members.into_iter().enumerate().rev() {
            let mut union = Outline::default();
            let blame = |error: Error| error.at(Place::Path(all.clips[clip].1));
            for member in members {
                for cover in covers[member].iter().flatten() {
                    let part = clipped(cover, &leaves[member], &clips, &grid, &mut mesher)
                        .map_err(blame)?;
                    polygons(&part).for_each(|polygon| union.add_contour(polygon));
                }
            }
            mesher
                .resolve(&mut union, FillRule::NonZero)
                .map_err(blame)?;
            clips[clip] = union;
        }
        self.for_each_path(own.len(), |mesher, index| {
            let [fill, stroke] = covers[index].each_ref().map(|cover| {
                let region = clipped(cover.as_ref()?, &leaves[index], &clips, &grid, mesher);
                Some(region.map(|region| mesher.triangulate(&region, &grid)))
            });
            Ok(ShapeMeshes {
                fill: fill.transpose()?,
                stroke: stroke.transpose()?,
                opacity: leaves[index].opacity,
            })
        })
    }

    /// Each stroked leaf's strip, and the map from there to the scene.
    async fn strokes_of(
        self,
        leaves: &[Leaf<'_>],
        tolerance: f64,
    ) -> Result<BTreeMap<usize, (StrokeMesh, Affine)>> {
        let (mut lots, mut strokes) = (BTreeMap::<i32, Lot>::new(), BTreeMap::new());
        for (index, leaf) in leaves.iter().enumerate() {
            let Some(style) = leaf.stroke() else { continue };
            let is_in_pixels = style.mode() == StrokeMode::Pixels;
            let map = if is_in_pixels {
                Affine::IDENTITY
            } else {
                leaf.shape.affine()
            };
            strokes.insert(index, (StrokeMesh::default(), map));
            if map.stretch() > 0.0 {
                let grade = (map.stretch().log2() * STRETCHES_AN_OCTAVE).ceil();
                let lot = lots.entry(grade as i32).or_default();
                match is_in_pixels {
                    true => lot.batch.push_path(&leaf.placed_chains()?)?,
                    false => lot.batch.push_path(leaf.shape.chains())?,
                };
                lot.leaves.push(index);
                lot.styles.push(style.clone().with_mode(StrokeMode::Flat));
            }
        }
        for (grade, lot) in lots {
            let stretch = (f64::from(grade) / STRETCHES_AN_OCTAVE).exp2();
            let meshes = self.strips(&lot.batch, &lot.styles, tolerance, stretch);
            let meshes = meshes.await.map_err(|error| lot.blame(error, leaves))?;
            for (leaf, mesh) in lot.leaves.into_iter().zip(meshes) {
                strokes.entry(leaf).and_modify(|stroke| stroke.0 = mesh);
            }
        }
        Ok(strokes)
    }
}

fn clipped(
    cover: &Cover<'_>,
    leaf: &Leaf<'_>,
    clips: &[Outline],
    grid: &Grid,
    mesher: &mut Mesher,
) -> Result<Outline> {
    let mut region = cover.region(grid, mesher)?;
    (leaf.clips.iter()).for_each(|&clip| mesher.clip(&mut region, &clips[clip]));
    Ok(region)
}
