//! How a group is laid over what is below it.

/// How colours combine with those below, as in *Compositing and Blending Level 1*.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlendMode {
    /// The upper colour.
    #[default]
    Normal,
    /// The product, which darkens.
    Multiply,
    /// The complement of the product of the complements, which lightens.
    Screen,
    /// `Multiply` or `Screen`, as the lower colour is dark or light.
    Overlay,
    /// The lesser of each channel.
    Darken,
    /// The greater of each channel.
    Lighten,
    /// The lower colour, brightened by the upper.
    ColorDodge,
    /// The lower colour, darkened by the upper.
    ColorBurn,
    /// `Multiply` or `Screen`, as the upper colour is dark or light.
    HardLight,
    /// A gentler `HardLight`.
    SoftLight,
    /// The gap between the two.
    Difference,
    /// A `Difference` of less contrast.
    Exclusion,
    /// The lower colour with the upper's hue.
    Hue,
    /// The lower colour with the upper's saturation.
    Saturation,
    /// The upper colour with the lower's luminosity.
    Color,
    /// The lower colour with the upper's luminosity.
    Luminosity,
    /// The sum of the premultiplied colours, which CSS calls `plus-lighter`.
    Plus,
}

/// What of a mask's picture says how much shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MaskMode {
    /// Its luminance times its alpha: white shows all, and black nothing.
    #[default]
    Luminance,
    /// Its alpha.
    Alpha,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Mixing {
    #[default]
    Over,
    /// The group's region is a mask, and so its paint counts.
    Mask(MaskMode),
    /// Any mode but the normal one.
    Blend(BlendMode),
}

impl From<BlendMode> for Mixing {
    fn from(mode: BlendMode) -> Self {
        match mode {
            BlendMode::Normal => Self::Over,
            mode => Self::Blend(mode),
        }
    }
}

impl Mixing {
    pub fn is_mask(self) -> bool {
        matches!(self, Self::Mask(_))
    }

    pub fn is_blend(self) -> bool {
        matches!(self, Self::Blend(_))
    }
}
