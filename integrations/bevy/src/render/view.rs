//! Decides what one view draws, and tessellates that.

use std::any::TypeId;
use std::ops::Range;

use bevy::camera::visibility::VisibleEntities;
use bevy::camera::{MainPassResolutionOverride, Viewport};
use bevy::core_pipeline::oit::OrderIndependentTransparencySettings;
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::camera::{ExtractedCamera, TemporalJitter};
use bevy::render::render_phase::{DrawFunctions, SortedRenderPhase, ViewSortedRenderPhases};
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::render::sync_world::RenderEntity;
use bevy::render::view::ExtractedView;
use casteljau::gpu::{Coat, Group, group_together};
use casteljau::{Handle, Options, wgpu};

use super::geometry::Geometry;
use super::phase::{Phase, marker};
use crate::{Path, Surface, Tolerance};

/// The entities that a camera's layers show.
#[derive(Component)]
pub struct Seen {
    pub paths: Vec<Entity>,
    surfaces: EntityHashSet,
    tolerance: f64,
}

/// What the current view is about to draw.
#[derive(Resource, Default)]
pub struct Frame {
    pub has_surfaces: bool,
    pub layers: Vec<Layer>,
}

/// Some of Bevy's transparent items, and the groups of paths between those and the next.
pub struct Layer {
    pub items: Range<usize>,
    pub groups: Vec<Group>,
}

/// Paths with nothing of Bevy's between them.
struct Run {
    /// One past the last of Bevy's items that is under them.
    after: usize,
    paths: Vec<(Handle, Coat)>,
}

#[derive(QueryData)]
pub struct View {
    pub extracted: &'static ExtractedView,
    camera: &'static ExtractedCamera,
    seen: &'static Seen,
    resolution: Option<&'static MainPassResolutionOverride>,
    jitter: Option<&'static TemporalJitter>,
    ignores_order: Has<OrderIndependentTransparencySettings>,
}

impl ViewItem<'_, '_> {
    pub fn viewport(&self) -> Option<Viewport> {
        Viewport::from_viewport_and_override(self.camera.viewport.as_ref(), self.resolution)
    }

    fn size(&self) -> UVec2 {
        self.resolution
            .map_or(self.extracted.viewport.zw(), |size| size.0)
    }

    pub fn clip_from_world(&self) -> Mat4 {
        let mut clip_from_view = self.extracted.clip_from_view;
        if let Some(jitter) = self.jitter {
            jitter.jitter_projection(&mut clip_from_view, self.size().as_vec2());
        }
        let given = self
            .extracted
            .clip_from_world
            .filter(|_| self.jitter.is_none());
        given.unwrap_or_else(|| {
            clip_from_view * self.extracted.world_from_view.to_matrix().inverse()
        })
    }
}

pub fn extract(
    mut commands: Commands,
    cameras: Extract<Query<(RenderEntity, &VisibleEntities), With<Camera>>>,
    tolerance: Extract<Res<Tolerance>>,
) {
    for (camera, visible) in &cameras {
        commands.entity(camera).insert(Seen {
            paths: visible.get(TypeId::of::<Path>()).to_vec(),
            surfaces: visible.iter(TypeId::of::<Surface>()).copied().collect(),
            tolerance: tolerance.0,
        });
    }
}

pub fn tessellate<P: Phase>(
    view: ViewQuery<View>,
    phases: Res<ViewSortedRenderPhases<P>>,
    functions: Res<DrawFunctions<P>>,
    mut geometry: ResMut<Geometry>,
    mut frame: ResMut<Frame>,
    mut context: RenderContext,
) {
    let view = view.into_inner();
    let phase = phases.get(&view.extracted.retained_view_entity);
    let runs = phase.map_or_else(Vec::new, |phase| runs(&view, phase, &functions, &geometry));
    if let Err(error) = frame.record(&view, &runs, &mut geometry, context.command_encoder()) {
        error_once!("a view has no paths or surfaces: {error}");
        *frame = Frame::default();
    }
    let reports = [
        geometry.fills.last_report(),
        geometry.strokes.last_report(),
        geometry.surfaces.last_report(),
    ];
    if let Some(error) = reports
        .into_iter()
        .flatten()
        .filter(|report| report.fits())
        .find_map(|report| report.check().err())
    {
        warn_once!("a view misses its tolerance: {error}");
    }
}

fn runs<P: Phase>(
    view: &ViewItem,
    phase: &SortedRenderPhase<P>,
    functions: &DrawFunctions<P>,
    geometry: &Geometry,
) -> Vec<Run> {
    let (marker, mut runs, mut after) = (marker(functions), Vec::<Run>::new(), 0);
    for (index, item) in phase.items.values().enumerate() {
        if item.draw_function() != marker {
            after = if view.ignores_order { 0 } else { index + 1 };
            continue;
        }
        let path = &geometry.paths[&item.entity()];
        let paths = [path.fill, path.stroke].into_iter().flatten();
        match runs.last_mut().filter(|run| run.after == after) {
            Some(run) => run.paths.extend(paths),
            None => runs.push(Run {
                after,
                paths: paths.collect(),
            }),
        }
    }
    runs
}

impl Frame {
    /// How many of Bevy's items the layers hold.
    pub fn drawn_items(&self) -> usize {
        self.layers.last().map_or(0, |layer| layer.items.end)
    }

    fn record(
        &mut self,
        view: &ViewItem,
        runs: &[Run],
        geometry: &mut Geometry,
        encoder: &mut wgpu::CommandEncoder,
    ) -> casteljau::Result<()> {
        let camera = casteljau::Camera::new(
            view.clip_from_world().to_cols_array_2d(),
            view.size().into(),
        );
        let options = Options::camera(view.seen.tolerance, &camera);

        self.layers.clear();
        // A camera with no paths, such as that of an interface, leaves another's groups alone.
        if !runs.is_empty() {
            let Geometry { fills, strokes, .. } = geometry;
            let paths = runs.iter().map(|run| run.paths.iter().copied());
            let groups = group_together(fills, strokes, paths, &options)?;
            for groups in groups.chunk_by(|one, next| one.run == next.run) {
                let drawn = self.drawn_items();
                self.layers.push(Layer {
                    items: drawn..runs[groups[0].run].after,
                    groups: groups.to_vec(),
                });
            }
            if fills.group_count() > 0 {
                fills.prepare(encoder, &options)?;
            }
            if strokes.group_count() > 0 {
                strokes.prepare(encoder, &options)?;
            }
        }

        self.has_surfaces = !view.seen.surfaces.is_empty();
        if self.has_surfaces {
            for (entity, handle) in &geometry.patches {
                let is_seen = view.seen.surfaces.contains(entity);
                handle.map_or(Ok(()), |handle| {
                    geometry.surfaces.set_visible(handle, is_seen)
                })?;
            }
            geometry.surfaces.prepare(encoder, &options)?;
        }
        Ok(())
    }
}
