//! A part, with the scratch memory of each route that it has taken.

use wgpu::{Buffer, CommandEncoder};

use super::arrays::Arrays;
use super::part::{Part, Route};
use super::relink::Relinker;
use super::styles::Styles;
use super::workspace::Workspace;
use crate::gpu::CurvesPart;
use crate::gpu::paths::Paths;
use crate::gpu::store::is_even;
use crate::{Options, Result};

#[derive(Debug)]
pub(super) struct Routes {
    pub part: Part,
    workspaces: [Option<Workspace>; 3],
    /// That of the last recording.
    route: Route,
    relinker: Option<Relinker>,
}

impl Routes {
    pub fn new(part: Part) -> Self {
        Self {
            part,
            workspaces: [None, None, None],
            route: Route::Direct,
            relinker: None,
        }
    }

    /// Picks the route for a frame, and makes its workspace when it is first taken.
    pub fn prepare(
        &mut self,
        (paths, styles): (&Paths, &Styles),
        source: &CurvesPart,
        options: &Options,
    ) -> Result<()> {
        let route = self.route_for((paths, styles), source, options);
        let workspace = &mut self.workspaces[route as usize];
        if workspace.is_none() {
            *workspace = Some(Workspace::new(paths, source, &self.part, route)?);
        }
        // The host's links may be out of date once the caller's shader moves the points.
        if route != Route::Cut && self.relinker.is_none() && paths.store().points().words.is_lent()
        {
            self.relinker = Some(Relinker::new(paths.context(), &source.input, &self.part)?);
        }
        self.route = route;
        Ok(())
    }

    fn route_for(
        &self,
        (paths, styles): (&Paths, &Styles),
        source: &CurvesPart,
        options: &Options,
    ) -> Route {
        let kinds = source.input.kinds;
        if !(kinds.simple && styles.any_is_direct() && is_seen_evenly(options)) {
            return Route::Cut;
        }
        if kinds.are_all_simple() && !styles.any_is_cut() && paths.store().uneven_paths == 0 {
            return Route::Direct;
        }
        // Only a part that is all but as large as any can be has no room for both.
        let both = Arrays::new(self.part.task, source.room.vertices as u32, Route::Mixed);
        match both.bytes <= paths.context().max_binding_bytes() {
            true => Route::Mixed,
            false => Route::Cut,
        }
    }

    /// That of the last recording.
    pub fn workspace(&self) -> Option<&Workspace> {
        self.workspaces[self.route as usize].as_ref()
    }

    pub fn relink(&self, paths: &Paths, encoder: &mut CommandEncoder) -> Result<()> {
        let relinker = self.relinker.as_ref().filter(|_| self.route != Route::Cut);
        relinker.map_or(Ok(()), |relinker| relinker.record(paths.context(), encoder))
    }

    /// The bytes of this part's own buffers.
    pub fn memory(&self) -> u64 {
        let scratch = self
            .workspaces
            .iter()
            .flatten()
            .flat_map(Workspace::buffers);
        let all = self
            .part
            .buffers()
            .chain(scratch)
            .chain(self.relinker.iter().map(Relinker::buffer));
        all.map(Buffer::size).sum()
    }
}

fn is_seen_evenly(options: &Options) -> bool {
    options.camera.is_none_or(|camera| {
        let [width, height] = camera.viewport().map(f64::from);
        let on_screen = |[x, y, ..]: [f64; 4]| [x * width, y * height, 0.0];
        let [x, y, ..] = camera.view_projection();
        camera.is_affine() && is_even(on_screen(x), on_screen(y))
    })
}
