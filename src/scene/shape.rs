//! A path with its paint.

use std::sync::Arc;

use super::Paint;
use crate::Result;
use crate::curve::{Bounds, Chain, IntoMatrix};
use crate::math::Affine;
use crate::style::{FillRule, Stroke};

/// A path, where it stands, and how it is filled and stroked. Clones share the path.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    chains: Arc<[Chain<2>]>,
    transform: [[f64; 3]; 3],
    fill: Option<(Paint, FillRule)>,
    stroke: Option<(Paint, Stroke)>,
    name: Option<Box<str>>,
    pub(crate) stroke_below: bool,
    /// Whether it only helps to draw a file, and is none of that file's own paths.
    pub(crate) is_auxiliary: bool,
    /// The tight box of the path in its own coordinates, unless it is empty.
    pub(crate) path_bounds: Option<Bounds<2>>,
}

/// A path alone. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    chains: Arc<[Chain<2>]>,
    bounds: Option<Bounds<2>>,
}

impl Outline {
    pub fn new(chains: impl IntoIterator<Item = Chain<2>>) -> Self {
        let chains: Arc<[Chain<2>]> = chains.into_iter().collect();
        let bounds = chains.iter().map(Chain::bounds).reduce(Bounds::union);
        Self { chains, bounds }
    }
}

impl Shape {
    /// The path of these subpaths, not yet filled or stroked. A fill closes open ones.
    pub fn new(chains: impl IntoIterator<Item = impl Into<Chain<2>>>) -> Self {
        Self::of(Outline::new(chains.into_iter().map(Into::into)))
    }

    pub(crate) fn of(Outline { chains, bounds }: Outline) -> Self {
        Self {
            path_bounds: bounds,
            chains,
            transform: Affine::IDENTITY.columns(),
            fill: None,
            stroke: None,
            name: None,
            stroke_below: false,
            is_auxiliary: false,
        }
    }

    /// Replaces the path and keeps everything else.
    #[must_use]
    pub fn with_chains(self, chains: impl IntoIterator<Item = impl Into<Chain<2>>>) -> Self {
        let path = Self::new(chains);
        Self {
            chains: path.chains,
            path_bounds: path.path_bounds,
            ..self
        }
    }

    /// Fills the path.
    #[must_use]
    pub fn with_fill(self, paint: impl Into<Paint>, rule: FillRule) -> Self {
        let fill = Some((paint.into(), rule));
        Self { fill, ..self }
    }

    /// Strokes the path.
    #[must_use]
    pub fn with_stroke(self, paint: impl Into<Paint>, style: Stroke) -> Self {
        let stroke = Some((paint.into(), style));
        Self { stroke, ..self }
    }

    /// Puts the stroke below the fill. By default it is above.
    #[must_use]
    pub fn with_stroke_below(self, stroke_below: bool) -> Self {
        Self {
            stroke_below,
            ..self
        }
    }

    /// Sets an affine map from the path's coordinates to the scene's. It also moves the stroke
    /// and the paints.
    #[must_use]
    pub fn with_transform(self, transform: impl IntoMatrix<3>) -> Self {
        let transform = transform.into_matrix();
        Self { transform, ..self }
    }

    /// Sets a name, which has no effect on the picture.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        let name = Some(name.into());
        Self { name, ..self }
    }

    /// The subpaths, in the path's own coordinates.
    pub fn chains(&self) -> &[Chain<2>] {
        &self.chains
    }

    /// The map from the path's coordinates to the scene's, as columns.
    pub fn transform(&self) -> [[f64; 3]; 3] {
        self.transform
    }

    /// The fill, if there is one.
    pub fn fill(&self) -> Option<(&Paint, FillRule)> {
        self.fill.as_ref().map(|(paint, rule)| (paint, *rule))
    }

    /// The stroke, if there is one.
    pub fn stroke(&self) -> Option<(&Paint, &Stroke)> {
        self.stroke.as_ref().map(|(paint, style)| (paint, style))
    }

    /// The name, which for SVG is the element's `id`.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether the stroke is painted below the fill.
    pub fn is_stroke_below(&self) -> bool {
        self.stroke_below
    }

    /// Its path, where it stands.
    #[cfg(feature = "export")]
    pub(crate) fn unpainted(&self) -> Self {
        let (chains, bounds) = (Arc::clone(&self.chains), self.path_bounds);
        Self::of(Outline { chains, bounds }).with_transform(self.transform)
    }

    /// That of its fill, and that of its stroke.
    pub(crate) fn paints(&self) -> impl Iterator<Item = &Paint> {
        (self.fill.iter().map(|own| &own.0)).chain(self.stroke.iter().map(|own| &own.0))
    }

    pub(crate) fn affine(&self) -> Affine {
        Affine::from_columns(self.transform)
    }

    /// Whether one of the two is a clone of the other, whatever was set on it since.
    pub(crate) fn shares_path_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.chains, &other.chains)
    }

    pub(crate) fn check(&self) -> Result<()> {
        Affine::checked(self.transform)?;
        if let Some((paint, _)) = &self.fill {
            paint.check()?;
        }
        if let Some((paint, style)) = &self.stroke {
            paint.check()?;
            style.check()?;
        }
        Ok(())
    }
}
