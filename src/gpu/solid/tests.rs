//! Checks that need the crate's private parts.

use super::layout::*;
use super::stages::*;
use crate::batch::solid::{
    EVEN, Element, LADDER_HEIGHT, MAX_SOLID_STEPS, RING_DEPTH, SOLID_SAFETY,
};
use crate::gpu::mesh::PackedGauge as Gauge;
use crate::gpu::plumbing::inspect::{Shader, assert_layout};

#[test]
fn every_stage_is_portable() {
    let counting = [
        CUT_SIDES,
        CUT_FACETS,
        TRY_LEVELS,
        COUNT_VERTICES,
        COUNT_TRIANGLES,
    ];
    for stage in counting
        .iter()
        .chain(&[WRITE_ARGUMENTS, VERTICES, TRIANGLES])
    {
        Shader::check(stage);
    }
}

#[test]
fn structs_and_constants_agree_with_the_shaders() {
    let (cut, control) = (Shader::check(&CUT_SIDES), Shader::check(&WRITE_ARGUMENTS));
    assert_layout!(
        cut,
        Gauge {
            field,
            walls,
            eye,
            eye_gain
        }
    );
    assert_layout!(
        cut,
        Params {
            gauge,
            nearest,
            size,
            first_item,
            item_count,
            vertex_capacity,
            corner_count,
            uniform_steps,
            seat_count
        }
    );
    assert_layout!(
        cut,
        Seat {
            rows,
            cofactors,
            stretch,
            rounding,
            is_mirror,
            is_hidden,
            first_item,
            first_element,
            first_word,
            first_label
        }
    );
    assert_layout!(
        control,
        Arguments {
            draw,
            vertices,
            triangles
        }
    );
    let values = std::mem::offset_of!(Element, values);
    let members = vec![("links", 0), ("first", values), ("second", values + 16)];
    assert_eq!(cut.layout("Element"), (size_of::<Element>(), members));
    for (name, value) in [
        ("CORNER", Element::CORNER.into()),
        ("SIDE", Element::SIDE.into()),
        ("FACET", Element::FACET.into()),
        ("MAX_STEPS", MAX_SOLID_STEPS.into()),
        ("SAFETY", SOLID_SAFETY),
        ("EVEN", EVEN),
        ("RING_DEPTH", RING_DEPTH),
        ("LADDER_HEIGHT", LADDER_HEIGHT),
    ] {
        assert_eq!(cut.constant(name) as f32, value as f32, "{name}");
    }
}
