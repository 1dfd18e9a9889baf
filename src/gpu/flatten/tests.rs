//! Checks that need the crate's private parts.

use super::layout::*;
use super::stages::*;
use crate::batch::{Descriptor, FlattenView, MAX_GPU_DEGREE, MAX_PLAIN_DEGREE, ROUNDING_SHARE};
use crate::curve::Bezier;
use crate::gpu::Tessellator;
use crate::gpu::plumbing::inspect::{self, Shader, assert_layout};
use crate::gpu::store::{Placement, VACANT};
use crate::{Batch, Options, Result, Vertex};

#[test]
fn every_stage_is_portable() {
    let marches = [MARCH_POLYNOMIAL, MARCH_RATIONAL, MARCH_HIGH_DEGREE];
    let others = [EMIT, SETTLE, EMIT_UNIFORM, PLACE, NEXT_ROUND, JUDGE];
    for stage in marches.iter().chain(&others) {
        Shader::check(stage);
    }
}

#[test]
fn structs_agree_with_the_shaders() {
    let march = Shader::check(&MARCH_POLYNOMIAL);
    assert_layout!(
        march,
        Descriptor {
            first_word,
            shape,
            path
        }
    );
    assert_layout!(
        march,
        FlattenView as "View" {
            matrix,
            half_size,
            pixel,
            plane_z
        }
    );
    assert_layout!(
        march,
        Placement {
            rows,
            reach,
            reach_pixels,
            tolerance_share,
            label_shift
        }
    );
    assert_layout!(
        march,
        Params {
            view,
            first_curve,
            curve_count,
            curve_base,
            path_base,
            vertex_capacity,
            span_capacity,
            trial_budget,
            uniform_steps,
            line_list,
            range_count,
            perspective,
            moves,
            uniform_vertices,
            last_resort_steps,
            first_certificate,
            names_paths,
            levels,
        }
    );
    assert_layout!(
        march,
        Status {
            outcome,
            vertices_drawn,
            spans_drawn,
            unbounded,
            judged,
            rounds,
        }
    );
    assert_eq!(march.layout("Span").0 as u64, SPAN_BYTES);
    assert_layout!(
        Shader::check(&NEXT_ROUND),
        Arguments {
            draw,
            work,
            padding,
            vertices
        }
    );
    assert_layout!(Shader::check(&EMIT), Vertex { position, t, curve });
}

#[test]
fn constants_agree_with_the_shaders() {
    let shader = Shader::check(&MARCH_POLYNOMIAL);
    let constants = [
        ("WORKGROUP_SIZE", WORKGROUP_SIZE),
        ("CURVE_RECORD_WORDS", CURVE_RECORD_WORDS as u32),
        ("SPAN_RECORD_WORDS", SPAN_RECORD_WORDS as u32),
        ("SPAN_LEVELS", SPAN_LEVELS),
        ("VACANT", VACANT.path),
        ("MAX_DEGREE", MAX_GPU_DEGREE as u32),
        ("DEGREE_MASK", Descriptor::DEGREE_MASK),
        ("SPATIAL", Descriptor::SPATIAL),
        ("RATIONAL", Descriptor::RATIONAL),
        ("BACKWARDS", Descriptor::BACKWARDS),
        ("STARTS_CHAIN", Descriptor::STARTS_CHAIN),
        ("ENDS_CHAIN", Descriptor::ENDS_CHAIN),
        ("CLOSED", Descriptor::CLOSED),
        ("ROUNDING_MASK", Descriptor::ROUNDING_MASK),
    ];
    for (name, value) in constants {
        assert_eq!(shader.constant(name), f64::from(value), "{name}");
    }
    let settling = Shader::check(&SETTLE).constant("SETTLING_INVOCATIONS");
    assert_eq!(settling, f64::from(SETTLING_INVOCATIONS));
    assert_eq!(shader.constant("ROUNDING_SHARE"), f64::from(ROUNDING_SHARE));
    let plain = Shader::check(&EMIT).constant("MAX_PLAIN_DEGREE");
    assert_eq!(plain, MAX_PLAIN_DEGREE as f64);
}

#[test]
fn steady_frames_create_no_resource_and_pipelines_come_on_first_use() -> Result<()> {
    let shared = inspect::tessellator();
    let tessellator = Tessellator::new(shared.device(), shared.queue())?;
    let context = tessellator.context();
    assert_eq!(context.activity().resources, 0);
    let mut batch = Batch::new();
    batch.push(&Bezier::new([
        [1.0, 1.0],
        [2.0, 7.0],
        [8.0, 6.0],
        [12.0, 2.0],
    ])?)?;
    let mut curves = tessellator.upload(&batch)?;
    curves.set_ranges(0, [0.0..=1.0])?;
    curves.update(&batch, 0..1)?;
    curves.fit(&Options::model(0.01))?;
    let settled = context.activity().resources;
    for frame in 1..200 {
        curves.update(&batch, 0..1)?;
        curves.set_ranges(0, [0.0..=f64::from(frame) / 200.0])?;
        let pending = context.submit(|encoder| {
            curves.flatten(encoder, &Options::model(0.01 * f64::from(frame)))?;
            curves.report(encoder)
        });
        pending?.wait()?.check()?;
    }
    assert_eq!(context.activity().resources, settled);
    Ok(())
}
