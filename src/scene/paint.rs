//! What shapes are painted with.

use std::sync::Arc;

use super::{Color, Gradient, Image, Pattern};
use crate::Result;
use crate::math::Affine;

/// A colour, a gradient, an image or a pattern. Each converts into it. All but a colour are in the
/// coordinates of the shape that they paint.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Paint {
    /// One colour.
    Solid(Color),
    /// A gradient.
    Gradient(Arc<Gradient>),
    /// An image.
    Image(Arc<Image>),
    /// A scene, over and over.
    Pattern(Arc<Pattern>),
}

impl Paint {
    /// One colour to stand for it: its own, a gradient's mean from end to end, an image's mean, or that
    /// of a pattern's lowest paint.
    pub fn mean_color(&self) -> Color {
        match self {
            Self::Solid(color) => *color,
            Self::Gradient(gradient) => gradient.mean_color(),
            Self::Image(image) => image.mean_color(),
            Self::Pattern(pattern) => {
                let mut paints = (pattern.content.shapes().iter()).flat_map(|shape| shape.paints());
                paints.next().map_or(Color::TRANSPARENT, Self::mean_color)
            }
        }
    }

    pub(crate) fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Pattern(pattern) => Some(pattern),
            _ => None,
        }
    }

    /// Whether it is drawn from pixels.
    pub(crate) fn is_pictured(&self) -> bool {
        matches!(self, Self::Image(_) | Self::Pattern(_))
    }

    pub(crate) fn is_opaque(&self) -> bool {
        match self {
            Self::Solid(color) => color.alpha() == 1.0,
            Self::Gradient(gradient) => gradient.is_opaque(),
            Self::Image(_) | Self::Pattern(_) => false,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        match self {
            Self::Solid(_) => Ok(()),
            Self::Gradient(gradient) => gradient.check(),
            Self::Image(image) => Affine::checked(image.transform).map(drop),
            Self::Pattern(pattern) => Affine::checked(pattern.transform).map(drop),
        }
    }
}

impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        Self::Solid(color)
    }
}

impl From<Gradient> for Paint {
    fn from(gradient: Gradient) -> Self {
        Self::Gradient(gradient.into())
    }
}

impl From<Image> for Paint {
    fn from(image: Image) -> Self {
        Self::Image(image.into())
    }
}

impl From<Pattern> for Paint {
    fn from(pattern: Pattern) -> Self {
        Self::Pattern(pattern.into())
    }
}
