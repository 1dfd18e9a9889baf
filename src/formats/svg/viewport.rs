//! View boxes, by SVG 2, section 8.2.

use svgtypes::{Align, AspectRatio, ViewBox};
use usvg::roxmltree::Node;

use super::nodes::attribute;
use crate::math::Affine;

pub(super) fn view_box(text: Option<&str>) -> Option<ViewBox> {
    text?.parse().ok()
}

pub(super) fn aspect_of(node: Node<'_, '_>) -> AspectRatio {
    (attribute(node, "preserveAspectRatio").and_then(|text| text.parse().ok())).unwrap_or_default()
}

/// The map from a view box to a viewport of this size at the origin.
pub(super) fn fitted(
    view: ViewBox,
    AspectRatio { align, slice, .. }: AspectRatio,
    [width, height]: [f64; 2],
) -> Affine {
    let (x, y) = (width / view.w, height / view.h);
    let (scale_x, scale_y) = match align {
        Align::None => (x, y),
        _ if slice => (x.max(y), x.max(y)),
        _ => (x.min(y), x.min(y)),
    };
    let across = match align {
        Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
        Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let down = match align {
        Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
        Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let left = across * view.w * (x - scale_x) - view.x * scale_x;
    let top = down * view.h * (y - scale_y) - view.y * scale_y;
    Affine::new([scale_x, 0.0, 0.0, scale_y, left, top])
}
