//! The scene, and the sets of cubics taken from it.

use std::path::Path;

use casteljau::Batch;
use casteljau::curve::{Bezier, Chain};
use casteljau::formats::{self, InputFormat};
use casteljau::scene::Scene;
use casteljau::style::FillRule;
use fastrand::Rng;

use crate::drawing::{self, Call};
use crate::{Result, generated};

pub type Cubic = [[f64; 2]; 4];

/// With its rule, if it is filled rather than stroked.
pub type Drawn = (Vec<Chain<2>>, Option<FillRule>);

pub struct Input {
    pub name: String,
    pub svg: Vec<u8>,
    pub scene: Scene,
    /// The scene's cubics, at a picture width of 1.
    cubics: Vec<Cubic>,
    /// In the scene's units.
    pub width: f64,
    /// Its height over its width.
    aspect: f64,
}

impl Input {
    pub fn read(path: &Path) -> Result<Self> {
        let svg = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        Self::from_svg(&path.file_stem().unwrap_or_default().to_string_lossy(), svg)
    }

    pub fn generated() -> Result<Self> {
        Self::from_svg("generated", generated::blobs(240, 8.0..160.0, 0.0)?)
    }

    pub fn from_svg(name: &str, svg: Vec<u8>) -> Result<Self> {
        let model = formats::read_from(&svg[..], Some(InputFormat::Svg))?;
        let curves = model.all_curves()?;
        let scene = model.scene.clone().ok_or("the file has no picture")?;
        let [width, height] = scene.size().ok_or("the picture has no size")?;
        let mut cubics = Vec::new();
        for curve in curves.iter() {
            for segment in curve
                .to_2d()?
                .segments()
                .iter()
                .filter(|s| !s.is_rational())
            {
                let points: Vec<_> = segment
                    .points()
                    .map(|point| point.map(|x| x / width))
                    .collect();
                cubics.extend(Cubic::try_from(points));
            }
        }
        Ok(Self {
            name: name.to_owned(),
            width,
            svg,
            scene,
            cubics,
            aspect: height / width,
        })
    }

    pub fn has_cubics(&self) -> bool {
        !self.cubics.is_empty()
    }

    /// The picture's size in pixels at this width.
    pub fn viewport(&self, width: u32) -> [u32; 2] {
        [
            width,
            (f64::from(width) * self.aspect).round().max(1.0) as u32,
        ]
    }

    /// The scene's cubics in pixels. They are moved clear of the axes, past which `vello_common`
    /// would cull them.
    pub fn cubics(&self, width: f64) -> Vec<Cubic> {
        let lowest = self
            .cubics
            .as_flattened()
            .as_flattened()
            .iter()
            .fold(0.0, |low, x| x.min(low));
        let place = |cubic: &Cubic| cubic.map(|point| point.map(|x| (x - lowest) * width + 1.0));
        self.cubics.iter().map(place).collect()
    }

    /// Each fill and stroke at 1,024 px, with arcs as cubics, which lyon needs.
    pub fn paths(&self) -> Result<Vec<Drawn>> {
        let mut paths = Vec::new();
        for call in drawing::from_svg(&self.svg)? {
            let (mark, rule) = match call {
                Call::Fill(mark, vello::peniko::Fill::NonZero) => (mark, Some(FillRule::NonZero)),
                Call::Fill(mark, vello::peniko::Fill::EvenOdd) => (mark, Some(FillRule::EvenOdd)),
                Call::Stroke(mark, _) => (mark, None),
                Call::PushLayer(..) | Call::PopLayer => continue,
            };
            let path = kurbo::Affine::scale(1024.0 / self.width) * mark.transform * mark.path;
            paths.push((Chain::from_kurbo(&path)?, rule));
        }
        Ok(paths)
    }

    /// The scene's cubics at 1,024 px, over and over.
    pub fn repeated(&self, count: usize) -> Vec<Cubic> {
        self.cubics(1024.0)
            .into_iter()
            .cycle()
            .take(count)
            .collect()
    }
}

pub fn random_cubics(count: usize, size: f64) -> Vec<Cubic> {
    let mut random = Rng::with_seed(1);
    (0..count)
        .map(|_| [(); 4].map(|()| [random.f64() * size, random.f64() * size]))
        .collect()
}

pub fn batch_of(cubics: &[Cubic]) -> Result<Batch> {
    let mut batch = Batch::new();
    for cubic in cubics {
        batch.push(&Bezier::new(cubic)?)?;
    }
    Ok(batch)
}
