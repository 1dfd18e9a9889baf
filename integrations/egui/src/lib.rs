//! An egui widget that shows a live [`casteljau`] scene, with pan, zoom and picking.
//!
//! Make a [`SceneView`] once, and [`show`](SceneView::show) it in each frame.

mod callback;
mod view;
mod widget;

pub use casteljau;
pub use view::View;
pub use widget::{SceneView, Shown};
