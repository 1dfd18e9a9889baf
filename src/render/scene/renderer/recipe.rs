//! What tells one render pipeline from another.

use wgpu::{CompareFunction, StencilOperation};

use super::targets::Targets;
use crate::render::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Geometry {
    Fill,
    Stroke,
    /// The rectangles of some rows.
    Cover,
}

/// The steps of stencil-then-cover (Kilgard and Bolz, *GPU-accelerated Path Rendering*, 2012).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stencil {
    Ignore,
    /// Counts front faces up and back faces down.
    Wind,
    Toggle,
    /// Leaves every sample touched above zero.
    Mark,
    /// Draws where the stencil is not zero, and zeroes it, so that each sample is drawn once.
    Consume,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    None,
    Solid,
    Gradient,
    Picture,
    Layer,
    ClippedLayer,
    LuminanceMaskedLayer,
    BlendedLayer,
    /// Adds a layer, times the blend constant, to what is there.
    Addend,
}

impl Shader {
    pub fn reads_layers(self) -> bool {
        !matches!(
            self,
            Self::None | Self::Solid | Self::Gradient | Self::Picture
        )
    }

    /// Those are in a module of their own, which no plain scene compiles.
    pub fn is_for_effects(self) -> bool {
        matches!(
            self,
            Self::Picture | Self::LuminanceMaskedLayer | Self::BlendedLayer
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Recipe {
    pub geometry: Geometry,
    pub stencil: Stencil,
    pub shader: Shader,
    /// Whether any of the paths has a placement or an offset.
    pub is_placed: bool,
}

impl Recipe {
    pub fn cover(stencil: Stencil, shader: Shader) -> Self {
        Self {
            geometry: Geometry::Cover,
            stencil,
            shader,
            is_placed: true,
        }
    }

    /// All that a schedule with no effects can ask for, in the caller's pass and on layers.
    pub fn all(targets: Targets) -> impl Iterator<Item = (Self, Target)> {
        use Geometry::{Fill, Stroke};
        let mut all = Vec::from(
            [Shader::Layer, Shader::ClippedLayer]
                .map(|shader| Self::cover(Stencil::Ignore, shader)),
        );
        let mut paths = vec![
            (Fill, Stencil::Wind, Shader::None),
            (Fill, Stencil::Toggle, Shader::None),
            (Fill, Stencil::Mark, Shader::None),
            (Stroke, Stencil::Mark, Shader::None),
        ];
        for shader in [Shader::Solid, Shader::Gradient] {
            all.push(Self::cover(Stencil::Consume, shader));
            paths.push((Fill, Stencil::Ignore, shader));
            paths.extend(
                [Stencil::Ignore, Stencil::Consume].map(|stencil| (Stroke, stencil, shader)),
            );
        }
        for (geometry, stencil, shader) in paths {
            all.extend([false, true].map(|is_placed| Self {
                geometry,
                stencil,
                shader,
                is_placed,
            }));
        }
        let sum = targets
            .sum()
            .map(|sum| (Self::cover(Stencil::Ignore, Shader::Addend), sum));
        let drawn = all.into_iter().flat_map(move |recipe| {
            let own =
                (targets.is_direct() || recipe.shader == Shader::Layer).then_some(targets.own);
            (own.into_iter().chain([targets.layers])).map(move |target| (recipe, target))
        });
        drawn.chain(sum)
    }
}

impl Stencil {
    /// For a reference value of zero.
    pub fn state(self) -> wgpu::StencilState {
        use StencilOperation::{DecrementWrap, IncrementClamp, IncrementWrap, Invert, Zero};
        let (compare, front, back) = match self {
            Self::Ignore => return wgpu::StencilState::default(),
            Self::Wind => (CompareFunction::Always, IncrementWrap, DecrementWrap),
            Self::Toggle => (CompareFunction::Always, Invert, Invert),
            Self::Mark => (CompareFunction::Always, IncrementClamp, IncrementClamp),
            Self::Consume => (CompareFunction::NotEqual, Zero, Zero),
        };
        let face = |pass_op| wgpu::StencilFaceState {
            compare,
            pass_op,
            ..wgpu::StencilFaceState::IGNORE
        };
        wgpu::StencilState {
            front: face(front),
            back: face(back),
            read_mask: 0xff,
            write_mask: 0xff,
        }
    }
}
