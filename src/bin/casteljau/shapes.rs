//! `casteljau tessellate --fill`, `--stroke` and `--extrude`

use std::borrow::Cow;

use casteljau::formats::{Model, Tessellation};
use casteljau::scene::{Color, Paint, Scene, Shape};
use casteljau::style::FillRule;
use casteljau::{Backend, Parts, Place, Result};

use crate::files;

#[derive(clap::Args)]
#[group(skip)]
#[command(group = clap::ArgGroup::new("shapes").multiple(true).conflicts_with_all(["uniform", "eye"]))]
pub struct ShapeArgs {
    /// Write a mesh for each filled shape, in place of outlines
    #[arg(long, group = "shapes")]
    fill: bool,
    /// Write a mesh for each stroked shape, in place of outlines
    #[arg(long, group = "shapes")]
    stroke: bool,
    /// Make each of those meshes a closed solid, from z = 0 to DEPTH
    #[arg(
        long,
        value_name = "DEPTH",
        requires = "shapes",
        allow_hyphen_values = true
    )]
    extrude: Option<f64>,
    /// Negate y in those meshes, so that an SVG reads correctly from above
    #[arg(long, requires = "shapes")]
    pub flip_y: bool,
}

impl ShapeArgs {
    pub fn parts(&self) -> Option<Parts> {
        match (self.fill, self.stroke) {
            (true, true) => Some(Parts::All),
            (true, false) => Some(Parts::Fills),
            (false, true) => Some(Parts::Strokes),
            (false, false) => None,
        }
    }

    pub fn add_meshes(
        &self,
        tessellation: &mut Tessellation,
        model: &Model,
        (parts, tolerance): (Parts, f64),
        backend: Backend,
    ) -> Result<()> {
        let scene = self.scene(model)?;
        let meshes = backend.triangulate_scene(&scene, parts, tolerance)?;
        let (mut triangles, mut is_varied) = (0, false);
        for (shape, meshes) in scene.shapes().iter().zip(meshes) {
            let fill = meshes.fill.zip(shape.fill().map(|(paint, _)| paint));
            let stroke = meshes.stroke.zip(shape.stroke().map(|(paint, _)| paint));
            let layers = if shape.is_stroke_below() {
                [stroke, fill]
            } else {
                [fill, stroke]
            };
            for (flat, paint) in layers.into_iter().flatten() {
                let flat = if self.flip_y { flat.mirrored() } else { flat };
                let mesh = match self.extrude {
                    Some(depth) => flat.extrude(depth)?,
                    None => flat.to_mesh(),
                };
                let color = paint.mean_color();
                let color = color.with_alpha(color.components()[3] * meshes.opacity);
                tessellation.push_named_mesh(
                    &mesh,
                    shape.name(),
                    model.scene.as_ref().map(|_| color),
                )?;
                triangles += mesh.triangles.len();
                is_varied |= !matches!(paint, Paint::Solid(_));
            }
        }
        if is_varied {
            files::warn(
                "a mesh has one colour, so each gradient, pattern or image is given as one",
            );
        }
        if scene.has_effects() {
            files::warn("meshes do not show masks, blend modes or filters");
        }
        if triangles == 0 {
            files::warn(match parts {
                Parts::Fills => "nothing is filled, so there are no meshes; try --stroke",
                Parts::Strokes => "nothing is stroked, so there are no meshes; try --fill",
                _ => "nothing is filled or stroked, so there are no meshes",
            });
        }
        Ok(())
    }

    /// The curves of a file that has no picture make one shape, in which an inner one is a hole.
    fn scene<'a>(&self, model: &'a Model) -> Result<Cow<'a, Scene>> {
        if let Some(scene) = &model.scene {
            return Ok(Cow::Borrowed(scene));
        }
        if self.stroke {
            return Err(files::failure(
                "--stroke needs the widths that only SVG has",
            ));
        }
        let mut chains = Vec::new();
        if !model.patches.is_empty() || !model.bodies.is_empty() {
            let kind = if model.patches.is_empty() {
                "solids"
            } else {
                "patches"
            };
            return Err(files::failure(format!(
                "--fill takes 2D curves, and this file has {kind}"
            )));
        }
        for (index, curve) in model.curves.iter().enumerate() {
            let chain = match curve.dimension() {
                2 => curve.to_2d(),
                other => Err(files::failure(format!(
                    "--fill takes 2D curves, not {other}D"
                ))),
            };
            chains.push(chain.map_err(|error| error.at(Place::Curve(index)))?);
        }
        let mut scene = Scene::new();
        scene.push(Shape::new(chains).with_fill(Color::BLACK, FillRule::EvenOdd))?;
        Ok(Cow::Owned(scene))
    }
}
