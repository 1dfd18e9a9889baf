//! Closes the seams between the surfaces of a file.

use super::Model;
use crate::solid::{Face, Sewing, Solid};
use crate::{Body, Result};

impl Model {
    /// [Sews](Solid::sew) the patches and the trimmed surfaces of a file to each other.
    ///
    /// If that closes any crack, one body takes their place, whose faces are the patches and then
    /// the trimmed surfaces, with their names. Bodies that have been named or placed are left alone.
    ///
    /// # Errors
    /// Those of [`Solid::sew`] and [`Body::new`]. The model is then unchanged.
    pub fn sew(&mut self, distance: f64) -> Result<Sewing> {
        let name = |index: usize| {
            self.patch_names
                .get(index)
                .and_then(Option::as_deref)
                .unwrap_or_default()
        };
        let faces = self
            .patches
            .iter()
            .enumerate()
            .map(|(index, patch)| Face::from_patch(patch).with_name(name(index)));
        let mut solid = Solid::new([], faces)?;
        for body in self.bodies.iter().filter(|body| is_loose(body)) {
            solid.append(body.solid().clone());
        }
        let (edges, sewing) = (solid.edges().len(), solid.sew(distance)?);
        // Plain patches join the edges that are the same by themselves, and trimmed surfaces do not.
        if sewing.mended > 0 || self.bodies.iter().any(is_loose) && solid.edges().len() != edges {
            let sewn = Body::new(solid)?;
            self.bodies.retain(|body| !is_loose(body));
            self.bodies.push(sewn);
            (self.patches, self.patch_names) = Default::default();
        }
        Ok(sewing)
    }
}

fn is_loose(body: &Body) -> bool {
    body.is_plain() && body.solid().faces().iter().all(Face::is_guided)
}
