//! One fill or stroke, ready to tessellate.

use super::figure::Figure;
use crate::math::Affine;
use crate::render::area::Area;
use crate::scene::Paint;
use crate::style::{FillRule, Stroke, StrokeMode};

/// The shortest period of dashes that are drawn one by one, in hairlines. It is not quite 1, so that
/// rounding never decides for a pattern of round numbers.
const FINEST_PERIOD: f64 = 0.99;

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: Kind,
    /// The index of its path in the batch of fills or of strokes.
    pub path: usize,
    /// That of its shape in the scene, or in its clip.
    pub shape: usize,
    pub paint: Paint,
    /// The opacity of a hairline that was turned into a fill; otherwise 1.
    pub fade: f32,
    /// The shape's transform, which places its gradient.
    pub transform: Affine,
    /// From the shape's coordinates to the batch's, unless it was cropped to a fill.
    pub packing: Option<Affine>,
    /// How much that enlarges a length, at most.
    pub packed_scale: f64,
    /// From the batch's coordinates to the sheet's.
    pub placement: Affine,
    /// The box of the path in the batch's coordinates.
    pub bounds: Area,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Fill(FillRule, Figure),
    /// With the length of the path's longest full miter, in widths.
    Stroke(Stroke, f64),
}

impl Item {
    pub fn is_stroke(&self) -> bool {
        matches!(self.kind, Kind::Stroke(..))
    }

    /// How a stroke is drawn when a unit of the batch is `pixel_scale` pixels long.
    pub fn pen(&self, pixel_scale: f64, hairline: f64) -> Option<Pen<'_>> {
        let Kind::Stroke(style, longest_miter) = &self.kind else {
            return None;
        };
        let mut pen = Pen::new(style, self.packed_scale, pixel_scale, hairline);
        // A skewed view changes the angles of a stroke that faces it.
        if style.mode() != StrokeMode::Pixels {
            pen.longest_miter = *longest_miter;
        }
        Some(pen)
    }

    /// The box, in pixels, of all that the item paints. `scale` is the stretch of `to_pixels`.
    pub fn painted(&self, to_pixels: Affine, scale: f64, pen: Option<&Pen<'_>>) -> Area {
        match pen {
            Some(pen) if pen.follows_zoom() => {
                to_pixels.bounds(self.bounds).grown(pen.reach() * scale)
            }
            _ => to_pixels.bounds(self.bounds.grown(pen.map_or(0.0, Pen::reach))),
        }
    }

    /// A stroke's style in the batch's coordinates, for a stroker that follows the camera. Only
    /// whether its dashes are averaged depends on the scale.
    pub fn packed_style(&self, pixel_scale: f64, hairline: f64) -> Option<Stroke> {
        let pen = self.pen(1.0, 0.0)?;
        let style = match pen.style.mode() {
            StrokeMode::Pixels => pen.style.clone(),
            _ => pen.style(),
        };
        let style = style.with_min_pixel_width(hairline);
        Some(match self.pen(pixel_scale, hairline)?.is_averaged {
            true => style.with_dashes([]),
            false => style,
        })
    }
}

/// A stroke style at one magnification.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen<'a> {
    style: &'a Stroke,
    /// The length of one of the style's units, in the path's coordinates.
    unit: f64,
    /// That of the dashes in pixels, or 0 if there are none.
    period: f64,
    /// The share of its drawn width that a hairline really has; 1 for any other stroke.
    pub thinness: f64,
    /// Its width over a hairline's, if that follows the zoom. Otherwise it is infinite.
    pub thickness: f64,
    longest_miter: f64,
    /// Whether dashes are drawn as a solid stroke.
    is_averaged: bool,
    /// The share of what is drawn that the stroke really covers, which becomes its opacity.
    pub fade: f64,
}

impl<'a> Pen<'a> {
    /// For a path that was enlarged by `packed_scale`, and whose unit is `pixel_scale` pixels.
    pub fn new(style: &'a Stroke, packed_scale: f64, pixel_scale: f64, hairline: f64) -> Self {
        let (unit, pixels) = match style.mode() {
            StrokeMode::Pixels => (1.0 / pixel_scale, 1.0),
            _ => (packed_scale, packed_scale * pixel_scale),
        };
        let thickness = 2.0 * style.largest_radius() * pixels / hairline;
        let thinness = thickness.min(1.0);
        let pen = Self {
            style,
            unit,
            period: style.dash_period() * pixels,
            thinness,
            thickness: if style.mode() == StrokeMode::Pixels {
                f64::INFINITY
            } else {
                thickness
            },
            longest_miter: f64::INFINITY,
            is_averaged: false,
            fade: thinness,
        };
        pen.averaging_below(hairline)
    }

    /// Draws dashes that repeat within this many pixels as a solid stroke, fainter to match.
    pub fn averaging_below(mut self, pixels: f64) -> Self {
        if self.period > 0.0 && self.period < FINEST_PERIOD * pixels {
            (self.is_averaged, self.fade) = (true, self.thinness * self.style.inked_share());
        }
        self
    }

    /// Whether there is too little of the stroke to change any pixel.
    pub fn is_invisible(&self) -> bool {
        self.fade < 1e-6
    }

    /// Whether the shape of the stroke changes with the magnification.
    pub fn follows_zoom(&self) -> bool {
        self.thinness < 1.0 || self.is_averaged || self.style.mode() == StrokeMode::Pixels
    }

    /// The factors on the style's width and on its other lengths.
    pub fn scales(&self) -> [f64; 2] {
        let widening = if self.is_invisible() {
            0.0
        } else {
            1.0 / self.thinness
        };
        [self.unit * widening, self.unit]
    }

    /// About how many dashes are drawn in a pixel's length.
    #[cfg(feature = "export")]
    pub fn dash_density(&self) -> f64 {
        match self.period > 0.0 && !self.is_averaged {
            true => self.style.dashes().len() as f64 / (2.0 * self.period),
            false => 0.0,
        }
    }

    pub fn radius(&self) -> f64 {
        self.style.largest_radius() * self.scales()[0]
    }

    pub fn reach(&self) -> f64 {
        self.style.reach_with_miters(self.longest_miter) * self.scales()[0]
    }

    /// The style with all its lengths in the path's coordinates.
    pub fn style(&self) -> Stroke {
        let [across, along] = self.scales();
        let style = self.style.clone().with_mode(StrokeMode::Flat);
        let dashes = if self.is_averaged {
            &[]
        } else {
            self.style.dashes()
        };
        style
            .with_width(self.style.width() * across)
            .with_dashes(dashes.iter().map(|length| length * along))
            .with_dash_offset(self.style.dash_offset() * along)
    }
}
