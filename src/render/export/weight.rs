//! Guesses at how many vertices a shape comes to: its *weight*.

use crate::curve::Chain;
use crate::math::Blend;
use crate::render::scene::framing::Framing;
use crate::render::scene::item::Pen;
use crate::scene::Shape;

/// What a fill or a stroke takes besides its vertices.
const OVERHEAD: f64 = 16.0;

/// A curve that is longer than so many pixels is cropped.
const LONGEST: f64 = 65_536.0;

/// The weights of the fill and of the stroke of some of a shape's chains.
pub(super) fn weights(shape: &Shape, chains: &[Chain<2>], view: &Framing) -> [f64; 2] {
    let scale = (view.to_pixels * shape.affine()).stretch();
    let (mut curves, mut length, mut bent, mut bent_length) = (0.0, 0.0, 0.0, 0.0);
    for curve in chains.iter().flat_map(Chain::segments) {
        let mut last = curve.start();
        let sides = curve
            .points()
            .map(|point| point.minus(std::mem::replace(&mut last, point)));
        let own = (scale * sides.map(|[x, y]| x.abs() + y.abs()).sum::<f64>()).min(LONGEST);
        (curves, length) = (curves + 1.0, length + own);
        if curve.degree() > 1 {
            (bent, bent_length) = (bent + 1.0, bent_length + own);
        }
    }
    let chords = curves + (bent * bent_length / (8.0 * view.tolerance)).sqrt();
    let stroke = shape.stroke().map(|(_, style)| {
        let pen = Pen::new(style, scale, 1.0, view.hairline);
        let ends = curves + 2.0 * length * pen.dash_density();
        let arc = (pen.radius().min(LONGEST) / view.tolerance).sqrt();
        2.0 * (chords + ends * (2.0 + 0.5 * arc))
    });
    [shape.fill().map(|_| chords), stroke].map(|weight| weight.map_or(0.0, |own| own + OVERHEAD))
}
