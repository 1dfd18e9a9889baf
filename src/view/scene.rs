//! The camera that frames a scene.

use super::camera::Camera;
use crate::math::Bounds;
use crate::scene::Scene;
use crate::{Error, Result};

impl Scene {
    /// A camera that shows the page, or else [`Scene::bounds`], as large as fits and centred,
    /// with y pointing down.
    ///
    /// # Errors
    /// The viewport is empty, or the scene has no extent.
    pub fn camera(&self, viewport: [u32; 2]) -> Result<Camera> {
        let page = self.size().map(|max| Bounds { min: [0.0; 2], max });
        let Some(shown) = page.or_else(|| self.bounds()) else {
            return Err(Error::invalid(
                "scene",
                "it has no page and no shapes to frame",
            ));
        };
        let ([width, height], [across, down]) = (viewport.map(f64::from), shown.size());
        let pixel = (across / width).max(down / height);
        let [x, y] = shown.center();
        let [dx, dy] = [width, height].map(|side| 0.5 * side * pixel);
        Camera::rectangle([x - dx, y - dy], [x + dx, y + dy], viewport)
    }
}
