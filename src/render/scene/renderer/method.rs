//! The ways in which a step can be drawn.

use super::recipe::{Geometry, Shader, Stencil};
use crate::render::scene::figure::Figure;
use crate::render::scene::frame::{Action, Step};
use crate::render::scene::item::Kind;
use crate::scene::{MaskMode, Mixing};
use crate::style::FillRule;

/// Those of one level are drawn in this order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    /// A fill that is just its triangles.
    Triangles,
    NonZero,
    EvenOdd,
    /// A translucent fill that is wherever it has a triangle.
    Union,
    /// A stroke that may be painted twice where it overlaps itself: an opaque one, or a hairline,
    /// whose crowded lines must add up.
    Strip,
    StripOnce,
    Layer,
    ClippedLayer,
    LuminanceMaskedLayer,
    BlendedLayer,
}

impl Method {
    pub const COUNT: u32 = Self::BlendedLayer as u32 + 1;

    pub fn of(step: &Step<'_>) -> Self {
        match &step.action {
            Action::Layer { region, mixing, .. } => match mixing {
                Mixing::Blend(_) => Self::BlendedLayer,
                Mixing::Mask(MaskMode::Luminance) => Self::LuminanceMaskedLayer,
                _ if region.is_some() => Self::ClippedLayer,
                _ => Self::Layer,
            },
            Action::Paint { item, .. } => match item.kind {
                Kind::Fill(_, Figure::Box) => Self::Triangles,
                // Rounding can fold a sliver over, which would then be blended twice.
                Kind::Fill(_, Figure::Convex | Figure::Union) if step.is_opaque() => {
                    Self::Triangles
                }
                Kind::Fill(_, Figure::Union) => Self::Union,
                Kind::Fill(FillRule::NonZero, _) => Self::NonZero,
                Kind::Fill(..) => Self::EvenOdd,
                Kind::Stroke(..) if step.adds_up() || step.is_opaque() => Self::Strip,
                Kind::Stroke(..) => Self::StripOnce,
            },
        }
    }

    pub fn geometry(self) -> Geometry {
        match self {
            Self::Triangles | Self::NonZero | Self::EvenOdd | Self::Union => Geometry::Fill,
            Self::Strip | Self::StripOnce => Geometry::Stroke,
            _ => Geometry::Cover,
        }
    }

    /// Whether it is painted by the box round its marks.
    pub fn has_cover(self) -> bool {
        matches!(self, Self::NonZero | Self::EvenOdd | Self::Union)
    }

    /// How its geometry first marks the stencil, if it does.
    pub fn marking(self) -> Option<Stencil> {
        match self {
            Self::NonZero => Some(Stencil::Wind),
            Self::EvenOdd => Some(Stencil::Toggle),
            Self::Union | Self::StripOnce => Some(Stencil::Mark),
            _ => None,
        }
    }

    /// Whether those that overlap can share a draw. Blending reads what was there before the draw.
    pub fn may_overlap(self) -> bool {
        self.marking().is_none() && self != Self::BlendedLayer
    }

    /// The shader that lays a layer down.
    pub fn laying(self) -> Shader {
        match self {
            Self::ClippedLayer => Shader::ClippedLayer,
            Self::LuminanceMaskedLayer => Shader::LuminanceMaskedLayer,
            Self::BlendedLayer => Shader::BlendedLayer,
            _ => Shader::Layer,
        }
    }
}
