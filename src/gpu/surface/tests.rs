//! Checks that need the crate's private parts.

use std::mem::offset_of;

use super::layout::*;
use super::stages::*;
use crate::batch::surface::{
    EDGE_SHARE, LEAST_ROUNDINGS, MAX_STEPS, PatchDescriptor, ROUNDS, SAFETY, SPARE_SHARE,
    STRAIGHT_SHARE,
};
use crate::gpu::Tessellator;
use crate::gpu::plumbing::inspect::{self, Shader, assert_layout};
use crate::patch::{MAX_DEGREE, Patch};
use crate::{Options, PatchBatch, Result, SurfaceVertex};

#[test]
fn every_stage_is_portable() {
    let planning = [
        EDGES,
        HIGH_EDGES,
        CLASSIFY,
        BOUND,
        HIGH_BOUND,
        GRID,
        PLAN_UNIFORM,
    ];
    let output = [
        NEXT_ROUND,
        COUNT,
        CHECK_FIT,
        WRITE_ARGUMENTS,
        BOUNDARY,
        INNER,
        HIGH_INNER,
        STITCHES,
        QUADS,
    ];
    for stage in planning.iter().chain(&output) {
        Shader::check(stage);
    }
}

#[test]
fn structs_agree_with_the_shaders() {
    let edges = Shader::check(&EDGES);
    assert_layout!(edges, PatchDescriptor as "Descriptor" { first, degree, triangular });
    assert_layout!(
        edges,
        Params {
            field,
            walls,
            eye,
            eye_gain,
            nearest,
            rebasing,
            coarsest,
            size,
            unit,
            first_descriptor,
            first_patch,
            patch_count,
            vertex_capacity,
            uniform_steps,
        }
    );
    assert_layout!(
        edges,
        Status {
            outcome,
            triangles_needed,
            round_number,
            searching,
            queued
        }
    );
    assert_eq!(edges.layout("Plan").0 as u64, PLAN_BYTES);
    assert_eq!(edges.layout("Table").0 as u64, TABLE_BYTES);
    assert_layout!(
        Shader::check(&CHECK_FIT),
        Arguments {
            draw,
            boundary,
            inside,
            bound,
            grid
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
}

#[test]
fn steady_frames_create_no_resource() -> Result<()> {
    let tessellator = Tessellator::new(
        inspect::tessellator().device(),
        inspect::tessellator().queue(),
    )?;
    let context = tessellator.context();
    let mut batch = PatchBatch::new();
    batch.push(&Patch::new([
        [[0, 0, 0], [1, 0, 0]],
        [[0, 1, 0], [1, 1, 1]],
    ])?)?;
    let mut surfaces = tessellator.upload_surfaces(&batch)?;
    surfaces.fit(&Options::model(0.001))?;
    let settled = context.resources_created();
    for frame in 1..80 {
        surfaces.update(&batch, 0..1)?;
        let pending = context.submit(|encoder| {
            surfaces.tessellate(encoder, &Options::model(0.001 * f64::from(frame)))?;
            surfaces.report(encoder)
        });
        pending?.wait()?.check()?;
    }
    assert_eq!(context.resources_created(), settled);
    Ok(())
}
