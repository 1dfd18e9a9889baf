//! Records one view's passes.

use bevy::camera::Viewport;
use bevy::prelude::*;
use bevy::render::render_phase::ViewSortedRenderPhases;
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::render::view::{ResolvedCompositingSpace, ViewDepthStencilTexture, ViewTarget};
use casteljau::wgpu::{
    CommandEncoder, LoadOp, Operations, RenderPass, RenderPassColorAttachment,
    RenderPassDepthStencilAttachment, RenderPassDescriptor, StoreOp, TextureView,
};

use super::bindings::Bindings;
use super::depth::Stencil;
use super::geometry::Geometry;
use super::phase::Phase;
use super::pipelines::{Cache, Target};
use super::view::{Frame, View};

type Attachments<'a> = (
    &'a ViewTarget,
    &'a ViewDepthStencilTexture,
    Option<&'a Stencil>,
    Option<&'a ResolvedCompositingSpace>,
);

pub fn draw<P: Phase>(
    world: &World,
    view: ViewQuery<(View, Attachments<'static>)>,
    phases: Res<ViewSortedRenderPhases<P>>,
    (frame, geometry, cache): (Res<Frame>, Res<Geometry>, Res<Cache>),
    bindings: Res<Bindings>,
    mut context: RenderContext,
) -> Result {
    if !frame.has_surfaces && frame.layers.is_empty() {
        return Ok(());
    }
    let entity = view.entity();
    let (view, (target, depth, stencil, space)) = view.into_inner();
    let pipelines = cache.get(Target {
        color: view.extracted.target_format,
        depth: depth.texture().format(),
        samples: depth.texture().sample_count(),
        space: ResolvedCompositingSpace::space(space),
    });

    let bound = bindings.get(&entity).ok_or("the view has no bindings")?;
    let viewport = view.viewport();
    let color = || [Some(target.get_color_attachment())];

    if frame.has_surfaces {
        let mut pass = begin(
            context.command_encoder(),
            &color(),
            depth.get_attachment(StoreOp::Store),
            viewport.as_ref(),
        );
        pass.set_pipeline(&pipelines.surface);
        pass.set_bind_group(0, &bound.uniform.group, &[]);
        pass.set_bind_group(1, geometry.surface_table.group(), &[]);
        geometry.surfaces.draw(&mut pass);
    }

    let phase = phases.get(&view.extracted.retained_view_entity);
    let (Some(phase), Some(Stencil(stencil))) =
        (phase, stencil.filter(|_| !frame.layers.is_empty()))
    else {
        return Ok(());
    };
    let (_, source) = bound.depth.as_ref().ok_or("the view has no depth")?;
    let mut pass = begin(
        context.command_encoder(),
        &[],
        own_depth(stencil, LoadOp::Clear(0.0)),
        viewport.as_ref(),
    );
    pass.set_pipeline(&pipelines.copy_depth);
    pass.set_bind_group(0, source, &[]);
    pass.draw(0..3, 0..1);
    drop(pass);

    for layer in &frame.layers {
        if !layer.items.is_empty() {
            let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
                label: Some("transparent items under paths"),
                color_attachments: &color(),
                depth_stencil_attachment: Some(depth.get_attachment(StoreOp::Store)),
                ..default()
            });
            viewport
                .iter()
                .for_each(|viewport| pass.set_camera_viewport(viewport));
            if let Err(error) = phase.render_range(&mut pass, world, entity, layer.items.clone()) {
                error!("a transparent item under a path is not drawn: {error}");
            }
        }
        let mut pass = begin(
            context.command_encoder(),
            &color(),
            own_depth(stencil, LoadOp::Load),
            viewport.as_ref(),
        );
        pass.set_bind_group(0, &bound.uniform.group, &[]);
        for group in &layer.groups {
            for pipeline in pipelines.of(group.coat) {
                pass.set_pipeline(pipeline);
                if group.coat.is_fill() {
                    pass.set_bind_group(1, geometry.fill_table.group(), &[]);
                    geometry.fills.draw_group(&mut pass, group.index);
                } else {
                    pass.set_bind_group(1, geometry.stroke_table.group(), &[]);
                    geometry.strokes.draw_group(&mut pass, group.index);
                }
            }
        }
    }
    Ok(())
}

fn own_depth(view: &TextureView, load: LoadOp<f32>) -> RenderPassDepthStencilAttachment<'_> {
    RenderPassDepthStencilAttachment {
        view,
        depth_ops: Some(Operations {
            load,
            store: StoreOp::Store,
        }),
        stencil_ops: Some(Operations {
            load: LoadOp::Clear(0),
            store: StoreOp::Store,
        }),
    }
}

fn begin<'a>(
    encoder: &'a mut CommandEncoder,
    color_attachments: &[Option<RenderPassColorAttachment>],
    depth: RenderPassDepthStencilAttachment,
    viewport: Option<&Viewport>,
) -> RenderPass<'a> {
    let mut pass = encoder.begin_render_pass(&RenderPassDescriptor {
        label: Some("casteljau"),
        color_attachments,
        depth_stencil_attachment: Some(depth),
        ..default()
    });
    if let Some(Viewport {
        physical_position,
        physical_size,
        depth,
    }) = viewport
    {
        let [corner, size] = [physical_position, physical_size].map(|pixels| pixels.as_vec2());
        pass.set_viewport(corner.x, corner.y, size.x, size.y, depth.start, depth.end);
    }
    pass
}
