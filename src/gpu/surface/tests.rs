//! Checks that need the crate's private parts.

use std::mem::offset_of;

use super::layout::*;
use super::stages::*;
use crate::batch::surface::{
    EDGE_SHARE, Instance, LEAST_ROUNDINGS, MAX_STEPS, PatchDescriptor, ROUNDS, SAFETY, SPARE_SHARE,
    STRAIGHT_SHARE,
};
use crate::gpu::Tessellator;
use crate::gpu::mesh::{LEVELS, Status, WORKGROUP_SIZE};
use crate::gpu::plumbing::inspect::{self, Shader, assert_layout};
use crate::patch::{MAX_DEGREE, Patch};
use crate::{Options, Order, PatchBatch, Result, SurfaceVertex};

#[test]
fn every_stage_is_portable() {
    let planning = [EDGES, HIGH_EDGES, CLASSIFY, GRID, HIGH_GRID, PLAN_UNIFORM];
    let counting = [TALLY, TRY_LEVELS, COUNT, WRITE_ARGUMENTS];
    let writing = [BOUNDARY, INNER, HIGH_INNER];
    for stage in planning.iter().chain(&counting).chain(&writing) {
        Shader::check(stage);
    }
}

#[test]
fn structs_agree_with_the_shaders() {
    let (edges, control) = (Shader::check(&EDGES), Shader::check(&WRITE_ARGUMENTS));
    assert_layout!(
        edges,
        Instance {
            rows,
            scale,
            stretch,
            slack,
            label
        }
    );
    let members = vec![
        ("first", offset_of!(PatchDescriptor, first)),
        ("degree", offset_of!(PatchDescriptor, degree)),
        ("triangular", offset_of!(PatchDescriptor, triangular)),
        ("instance", offset_of!(Descriptor, instance)),
    ];
    assert_eq!(
        edges.layout("Descriptor"),
        (size_of::<Descriptor>(), members)
    );
    assert_layout!(
        edges,
        Params {
            gauge,
            nearest,
            rebasing,
            coarsest,
            size,
            unit,
            first_descriptor,
            first_control,
            patch_count,
            vertex_capacity,
            uniform_steps,
        }
    );
    assert_layout!(
        control,
        Status {
            outcome,
            triangles,
            totals,
            has_wrapped
        }
    );
    assert_eq!(edges.layout("Plan").0 as u64, PLAN_BYTES);
    assert_layout!(
        control,
        Arguments {
            draw,
            boundary,
            inside,
            grids
        }
    );

    // WGSL reserves the word `patch`.
    let members = vec![
        ("position", offset_of!(SurfaceVertex, position)),
        ("normal", offset_of!(SurfaceVertex, normal)),
        ("uv", offset_of!(SurfaceVertex, uv)),
        ("patch_index", offset_of!(SurfaceVertex, patch)),
    ];
    let attributes = SurfaceVertex::LAYOUT
        .attributes
        .iter()
        .map(|a| a.offset as usize);
    assert!(attributes.eq(members.iter().map(|member| member.1)));
    let vertices = Shader::check(&BOUNDARY);
    assert_eq!(
        vertices.layout("SurfaceVertex"),
        (size_of::<SurfaceVertex>(), members)
    );
}

#[test]
fn constants_agree_with_the_shaders() {
    let shader = Shader::check(&HIGH_EDGES);
    let constants = [
        ("WORKGROUP_SIZE", WORKGROUP_SIZE.into()),
        ("LEVELS", LEVELS as f64),
        ("MAX_STEPS", MAX_STEPS.into()),
        ("MAX_DEGREE", MAX_DEGREE as f64),
        ("ROUNDS", ROUNDS as f64),
        ("EDGE_SHARE", EDGE_SHARE),
        ("STRAIGHT_SHARE", STRAIGHT_SHARE),
        ("LEAST_ROUNDINGS", LEAST_ROUNDINGS),
        ("SPARE_SHARE", SPARE_SHARE),
        ("SAFETY", SAFETY),
    ];
    for (name, value) in constants {
        assert_eq!(shader.constant(name) as f32, value as f32, "{name}");
    }
    assert_eq!(4.0 * shader.constant("CELLS"), f64::from(EDGE_THREADS));
    assert_eq!(
        Shader::check(&TRY_LEVELS).constant("LEVEL_THREADS"),
        f64::from(LEVEL_THREADS)
    );
}

#[test]
fn steady_frames_create_no_resource() -> Result<()> {
    let tessellator = own_tessellator()?;
    let context = tessellator.context();
    let batch = PatchBatch::from_patches([&saddle()?])?;
    let mut surfaces = tessellator.upload_surfaces(&batch)?;
    // The first edit to be sent makes the buffer that edits pass through.
    surfaces.update(&batch, 0..1)?;
    surfaces.fit(&Options::model(0.001))?;
    let settled = context.activity().resources;
    for frame in 1..80 {
        surfaces.update(&batch, 0..1)?;
        let pending = context.submit(|encoder| {
            surfaces.tessellate(encoder, &Options::model(0.001 * f64::from(frame)))?;
            surfaces.report(encoder)
        });
        pending?.wait()?.check()?;
    }
    assert_eq!(context.activity().resources, settled);
    Ok(())
}

#[test]
fn edits_reuse_their_space_and_come_to_create_no_resource() -> Result<()> {
    let tessellator = own_tessellator()?;
    let (context, mut random) = (tessellator.context(), fastrand::Rng::with_seed(1));
    let groups = [vec![saddle()?], vec![saddle()?.elevated(2)?; 3]];
    let mut surfaces =
        tessellator.upload_surfaces(&PatchBatch::from_patches(&vec![saddle()?; 200])?)?;
    let mut handles = Vec::from_iter(surfaces.handles());
    let mut settled = None;
    for frame in 0..60 {
        for _ in 0..500 {
            surfaces.remove(handles.swap_remove(random.usize(..200)))?;
            let (other, group) = (handles[random.usize(..199)], &groups[random.usize(..2)]);
            handles.push(match random.usize(..4) {
                0 => surfaces.instance(other, shift(random.f64()), Order::Below(other))?,
                _ => surfaces.insert(group, Order::Above(other))?,
            });
            surfaces.replace(handles[random.usize(..200)], group)?;
        }
        context.submit(|encoder| surfaces.prepare(encoder, &Options::uniform(1)))?;
        tessellator
            .device()
            .poll(wgpu::PollType::wait_indefinitely())
            .unwrap();
        let now = (context.activity().resources, surfaces.memory());
        assert!(
            frame < 20 || now == *settled.get_or_insert(now),
            "frame {frame}"
        );
    }
    let store = &surfaces.store;
    assert!(store.shapes.len() <= 600 && store.poses.len() <= 200);
    Ok(())
}

/// A part's dispatches do not depend on its size.
#[test]
fn one_part_holds_a_thousand_instances_of_32_patches() -> Result<()> {
    for order in [Order::Top, Order::Bottom] {
        let mut surfaces = inspect::tessellator().upload_surfaces(&PatchBatch::new())?;
        let model = surfaces.insert(&vec![saddle()?; 32], order)?;
        for step in 1..1000 {
            surfaces.instance(model, shift(step.into()), order)?;
        }
        assert_eq!(
            surfaces.fit(&Options::uniform(1))?.vertex_count(),
            4 * 32_000
        );
        assert_eq!(
            (surfaces.parts().len(), surfaces.store.controls.len()),
            (1, 192)
        );
    }
    Ok(())
}

fn own_tessellator() -> Result<Tessellator> {
    Tessellator::new(
        inspect::tessellator().device(),
        inspect::tessellator().queue(),
    )
}

fn saddle() -> Result<Patch> {
    Patch::new([[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 1]]])
}

fn shift(x: f64) -> [[f64; 4]; 4] {
    crate::math::Affine::translation([x, 0.0]).in_space()
}
