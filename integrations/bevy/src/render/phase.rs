//! The places of paths among Bevy's transparent items.

use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::core_pipeline::core_3d::{Transparent3d, TransparentSortingInfo3d};
use bevy::math::FloatOrd;
use bevy::prelude::*;
use bevy::render::render_phase::{
    Draw, DrawError, DrawFunctionId, DrawFunctions, PhaseItem, PhaseItemExtraIndex,
    SortedPhaseItem, TrackedRenderPass, ViewSortedRenderPhases,
};
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::renderer::ViewQuery;
use bevy::render::sync_world::MainEntity;
use bevy::render::view::ExtractedView;

use super::geometry::Geometry;
use super::view::{Frame, Seen};

pub trait Phase: SortedPhaseItem {
    /// An item that draws nothing, and that no batch of Bevy's reaches across.
    fn placeholder(
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
        origin: Vec3,
    ) -> Self;
}

impl Phase for Transparent2d {
    fn placeholder(
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
        origin: Vec3,
    ) -> Self {
        Self {
            sort_key: FloatOrd(origin.z),
            entity,
            pipeline: CachedRenderPipelineId::INVALID,
            draw_function,
            batch_range: 0..0,
            extracted_index: usize::MAX,
            extra_index: PhaseItemExtraIndex::None,
            indexed: false,
        }
    }
}

impl Phase for Transparent3d {
    fn placeholder(
        entity: (Entity, MainEntity),
        draw_function: DrawFunctionId,
        origin: Vec3,
    ) -> Self {
        Self {
            sorting_info: TransparentSortingInfo3d::Sorted {
                mesh_center: origin,
                depth_bias: 0.0,
            },
            distance: 0.0,
            entity,
            pipeline: CachedRenderPipelineId::INVALID,
            draw_function,
            batch_range: 0..0,
            extra_index: PhaseItemExtraIndex::None,
            indexed: false,
        }
    }
}

/// The draw function that marks a placeholder.
struct Placeholder;

impl<P: PhaseItem> Draw<P> for Placeholder {
    fn draw<'w>(
        &mut self,
        _: &'w World,
        _: &mut TrackedRenderPass<'w>,
        _: Entity,
        _: &P,
    ) -> Result<(), DrawError> {
        Ok(())
    }
}

pub fn register<P: Phase>(functions: Res<DrawFunctions<P>>) {
    functions.write().add(Placeholder);
}

pub fn marker<P: Phase>(functions: &DrawFunctions<P>) -> DrawFunctionId {
    functions.read().id::<Placeholder>()
}

pub fn queue<P: Phase>(
    views: Query<(&ExtractedView, &Seen)>,
    geometry: Res<Geometry>,
    functions: Res<DrawFunctions<P>>,
    mut phases: ResMut<ViewSortedRenderPhases<P>>,
) {
    let marker = marker(&functions);
    for (view, seen) in &views {
        let Some(phase) = phases.get_mut(&view.retained_view_entity) else {
            continue;
        };
        let known = |&entity| Some((entity, geometry.paths.get(&entity)?));
        let mut paths: Vec<_> = seen.paths.iter().filter_map(known).collect();
        paths.sort_unstable_by_key(|(_, path)| path.arrival);
        for (entity, path) in paths {
            // Under the usual key, it would be taken for a mesh that the entity also has.
            let key = (entity, MainEntity::from(Entity::PLACEHOLDER));
            phase.add_transient(P::placeholder(key, marker, path.origin));
        }
    }
}

/// Items that are drawn already, while Bevy's transparent pass draws the rest.
#[derive(Resource)]
pub struct Withheld<P: Phase>(Vec<((Entity, MainEntity), P)>);

impl<P: Phase> Default for Withheld<P> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

pub fn withhold<P: Phase>(
    view: ViewQuery<&ExtractedView>,
    frame: Res<Frame>,
    mut phases: ResMut<ViewSortedRenderPhases<P>>,
    mut withheld: ResMut<Withheld<P>>,
) {
    if let Some(phase) = phases.get_mut(&view.into_inner().retained_view_entity) {
        withheld.0.extend(phase.items.drain(..frame.drawn_items()));
    }
}

/// Bevy keeps its items from frame to frame, and ties keep their order. Its own way of dropping the
/// placeholders would shuffle those.
pub fn restore<P: Phase>(
    view: ViewQuery<(&ExtractedView, &Seen)>,
    functions: Res<DrawFunctions<P>>,
    mut phases: ResMut<ViewSortedRenderPhases<P>>,
    mut withheld: ResMut<Withheld<P>>,
) {
    let ((view, seen), marker) = (view.into_inner(), marker(&functions));
    let phase = phases.get_mut(&view.retained_view_entity);
    if let Some(phase) = phase.filter(|_| !seen.paths.is_empty()) {
        withheld.0.extend(phase.items.drain(..));
        let items = withheld.0.drain(..);
        (phase.items).extend(items.filter(|(_, item)| item.draw_function() != marker));
    }
}
