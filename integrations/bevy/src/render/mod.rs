//! The plugin's part in the render world.
//!
//! Fills need a stencil, which Bevy's passes lack. So paths are drawn in passes of their own, against a
//! copy of Bevy's depth. Each has a placeholder in the transparent phase, which Bevy sorts. The items
//! that lie under some path are drawn here, between those passes, and kept from Bevy's own.

mod bindings;
mod depth;
mod draw;
mod geometry;
mod phase;
mod pipelines;
mod table;
mod view;

use bevy::app::SubApp;
use bevy::core_pipeline::core_2d::{Transparent2d, main_opaque_pass_2d, main_transparent_pass_2d};
use bevy::core_pipeline::core_3d::{Transparent3d, main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::{Core2d, Core2dSystems, Core3d, Core3dSystems};
use bevy::ecs::schedule::{InternedSystemSet, ScheduleLabel};
use bevy::prelude::*;
use bevy::render::{ExtractSchedule, Render, RenderStartup, RenderSystems};

use geometry::Geometry;
use phase::Phase;

pub(crate) fn build(app: &mut SubApp) {
    let start = (geometry::start, pipelines::start, bindings::start);
    let extract = (geometry::extract, view::extract);
    let bind = (
        (depth::attach, bindings::write).chain(),
        geometry::write_tables,
    );
    app.init_resource::<view::Frame>()
        .add_systems(RenderStartup, start)
        .add_systems(ExtractSchedule, extract.distributive_run_if(has_device))
        .add_systems(Render, depth::expose_3d.in_set(RenderSystems::PrepareViews))
        .add_systems(
            Render,
            bind.in_set(RenderSystems::PrepareBindGroups)
                .run_if(has_device),
        );

    let passes = [
        set_of(main_opaque_pass_2d),
        set_of(main_transparent_pass_2d),
    ];
    join::<Transparent2d>(app, Core2d, Core2dSystems::MainPass, passes);
    let passes = [
        set_of(main_opaque_pass_3d),
        set_of(main_transparent_pass_3d),
    ];
    join::<Transparent3d>(app, Core3d, Core3dSystems::MainPass, passes);
}

fn has_device(geometry: Option<Res<Geometry>>) -> bool {
    geometry.is_some()
}

fn set_of<M>(system: impl IntoSystemSet<M>) -> InternedSystemSet {
    system.into_system_set().intern()
}

/// Takes part in a transparent phase, and in the schedule that draws it.
fn join<P: Phase>(
    app: &mut SubApp,
    schedule: impl ScheduleLabel,
    main_pass: impl SystemSet,
    [opaque, transparent]: [InternedSystemSet; 2],
) {
    // After Bevy's items, so that a path wins a tie with them.
    let queue = phase::queue::<P>
        .in_set(RenderSystems::Queue)
        .after(RenderSystems::QueueSweep);
    let draw = (view::tessellate::<P>, draw::draw::<P>, phase::withhold::<P>).chain();
    let passes = (
        draw.after(opaque).before(transparent),
        phase::restore::<P>.after(transparent),
    );
    app.init_resource::<phase::Withheld<P>>()
        .add_systems(RenderStartup, phase::register::<P>)
        .add_systems(Render, queue.run_if(has_device))
        .add_systems(schedule, passes.in_set(main_pass).run_if(has_device));
}
