//! Checks that need the crate's private parts.

use std::mem::offset_of;

use super::layout::*;
use super::record::Frame;
use super::stages::*;
use crate::curve::{Bezier, Chain};
use crate::gpu::paths::layout::*;
use crate::gpu::plumbing::inspect::{self, Shader, assert_layout};
use crate::gpu::plumbing::{Outcome, Output, Readback};
use crate::gpu::store::links::*;
use crate::gpu::store::{EVEN_STRETCH, Placement};
use crate::style::{Cap, Join, Stroke};
use crate::{Batch, Options, Result};

#[test]
fn every_stage_is_portable() {
    let strokes = [
        COUNT_BANDS,
        WRITE_BANDS,
        DEFERRED,
        COUNT_DRAWN,
        RELINK,
        MEASURE,
        COUNT_MARKS,
        CUT,
        COUNT_PLAIN_MARKS,
        WRITE_PLAIN_MARKS,
        MARKS,
        REDUCE,
        DISTRIBUTE,
        SWEEP,
        TALLY_MARKS,
        TALLY_VERTICES,
        WRITE_DRAWS,
    ];
    for stage in &strokes {
        Shader::check(stage);
    }
}

#[test]
#[rustfmt::skip]
fn structs_agree_with_the_shaders() {
    let shader = Shader::check(&MARKS);
    assert_layout!(shader, PathView {
        matrix, half_size, viewport_half, tolerance, plane_z, has_camera, perspective, transformed,
        nearest_w,
    });
    assert_layout!(shader, Task {
        descriptor_base, placement_base, first_curve, curve_count, first_path, path_count,
        style_stride, quantum, path_curves, lists, first_vertices, vertex_list, mark_list, lengths,
        records, mark_counts, costs, direct_counts, cut_counts, mark_capacity, vertex_capacity, has_direct,
        has_cut, sifts_marks, writing, page_start, page_length,
    });
    assert_layout!(shader, Style {
        kinds, radius, least_pixel_radius, miter_limit, reach, trim, period, phase, dashes,
        dash_count, factors, factor_count, steepest,
    });
    assert_layout!(shader, Status { outcome, polyline_vertices, marks, listed, tallies });
    assert_layout!(shader, Placement { rows, reach, reach_pixels, tolerance_share, label_shift });
    assert_eq!(shader.layout("Mark").0 as u64, MARK_BYTES);
    assert_eq!(shader.layout("Work").1[1], ("words", size_of::<Status>()));
    assert_layout!(Shader::check(&REDUCE), Level {
        tally, is_of_marks, shift, counts, lengths, upper_counts, upper_lengths,
    });
    assert_layout!(Shader::check(&TALLY_MARKS), Dispatches { groups });
    assert_layout!(Shader::check(&RELINK), Slots { first, count });
    use wgpu::util::DrawIndirectArgs;
    assert_layout!(Shader::check(&WRITE_DRAWS), DrawIndirectArgs as "DrawArgs" {
        vertex_count, instance_count, first_vertex, first_instance,
    });
}

#[test]
fn vertices_agree_with_the_shaders_and_their_buffer_layouts() {
    let attributes = |layout: wgpu::VertexBufferLayout<'_>| -> Vec<usize> {
        (layout.attributes.iter())
            .map(|attribute| attribute.offset as usize)
            .collect()
    };
    let (distance, side) = (
        offset_of!(StrokeVertex, distance),
        offset_of!(StrokeVertex, side),
    );
    let path = offset_of!(StrokeVertex, path);
    assert_eq!(attributes(StrokeVertex::LAYOUT), [0, distance, side, path]);
    assert_eq!(path, side + 4);
    let pairs = vec![
        ("xy", 0),
        ("z_and_distance", distance - 4),
        ("side_and_path", side),
    ];
    let shader = Shader::check(&WRITE_BANDS);
    assert_eq!(
        shader.layout("StrokeVertex"),
        (size_of::<StrokeVertex>(), pairs)
    );
}

#[test]
fn constants_agree_with_the_shaders() {
    let agree = |stage, constants: &[(&str, f64)]| {
        let shader = Shader::check(stage);
        for &(name, value) in constants {
            assert_eq!(shader.constant(name), value, "{name}");
        }
        assert_eq!(shader.constant("WORKGROUP_SIZE"), f64::from(WORKGROUP_SIZE));
    };
    let direct = [
        ("RECORD_WORDS", RECORD_WORDS.into()),
        ("STYLE_IS_CUT", STYLE_IS_CUT.into()),
        ("EVEN_STRETCH", (EVEN_STRETCH as f32).into()),
        ("SEAM_SHARE", SEAM_SHARE.into()),
        ("LINK_GENERAL", LINK_GENERAL.into()),
        ("LINK_SKIPPED", LINK_SKIPPED.into()),
        ("LINK_FIRST", LINK_FIRST.into()),
        ("LINK_LAST", LINK_LAST.into()),
        ("LINK_RING", LINK_RING.into()),
        ("PACKING_NOISE", PACKING_NOISE.into()),
        ("PIXEL_QUANTUM", PIXEL_QUANTUM),
        ("OUTLINE_SHARE", OUTLINE_SHARE.into()),
    ];
    agree(&COUNT_BANDS, &direct);
    let kinds = [
        ("DEFERRED_VERTICES", Over::DeferredVertices),
        ("CUT_VERTICES", Over::CutVertices),
        ("DEFERRED_MARKS", Over::DeferredMarks),
        ("ALL_MARKS", Over::AllMarks),
    ];
    agree(
        &TALLY_MARKS,
        &kinds.map(|(name, kind)| (name, f64::from(kind as u8))),
    );
    agree(
        &REDUCE,
        &[
            ("SCAN_RADIX", SCAN_RADIX.into()),
            ("MARK_TALLY", MARK_TALLY.into()),
            ("VERTEX_TALLY", VERTEX_TALLY.into()),
        ],
    );
    const { assert!(OUTLINE_SHARE + CENTRE_SHARE < 1.0) };
}

#[test]
fn animating_dashes_and_trim_creates_no_resource() -> Result<()> {
    let shared = inspect::tessellator();
    let tessellator = crate::gpu::Tessellator::new(shared.device(), shared.queue())?;
    let context = tessellator.context();
    let mut batch = Batch::new();
    for y in [0.0, 9.0] {
        batch.push(&Bezier::new([[0.0, y], [40.0, 70.0], [90.0, y]])?)?;
    }
    let style = Stroke::new(2.0).with_dashes([5.0, 3.0]);
    let mut strokes = tessellator.upload_strokes(&batch, &[style.clone(), style.clone()])?;
    let mut fills = tessellator.upload_fills(&batch)?;
    let mut frame = |time: f64| -> Result<u64> {
        let moved = style
            .clone()
            .with_dash_offset(time)
            .with_trim(0.0, 1.0 / time);
        strokes.set_style(1, &moved)?;
        strokes.set_styles(&[moved, style.clone()])?;
        let options = Options::model(0.1);
        let report = context.submit(|encoder| {
            fills.tessellate(encoder, &options)?;
            strokes.tessellate(encoder, &options)?;
            strokes.report(encoder)
        });
        report?.wait()?.check()?;
        Ok(context.activity().resources)
    };
    let first = frame(1.0)?;
    assert_eq!([frame(2.0)?, frame(3.0)?], [first; 2]);
    Ok(())
}

const MISCOUNTED: &str = "path 1: GPU failure: a stage wrote more than it had counted";

/// Strokes three paths in one style. Then the middle one takes another, and only the `later` stages
/// run again, on the counts of the first. Gives the middle path's vertices and what the
/// report says.
fn miscounted(
    [counted, written]: [&Stroke; 2],
    later: fn(&Frame<'_>, &wgpu::Buffer, &mut wgpu::CommandEncoder) -> Result<()>,
) -> Result<(Vec<StrokeVertex>, Option<String>)> {
    let (tessellator, mut batch) = (inspect::tessellator(), Batch::new());
    for y in [-300.0, 0.0, 300.0] {
        let corners = [[0.0, y], [100.0, y], [100.0, y + 20.0]];
        let sides = corners.windows(2).map(|ends| Bezier::new(ends.to_vec()));
        batch.push_path(&[Chain::new(sides.collect::<Result<Vec<_>>>()?)?])?;
    }
    let mut strokes = tessellator.upload_strokes(&batch, &[(); 3].map(|()| counted.clone()))?;
    strokes.fit(&Options::model(0.01))?;
    let context = tessellator.context();
    let before = context.submit(|encoder| strokes.read(encoder))?.wait()?;

    strokes.set_style(1, written)?;
    context.submit(|encoder| strokes.send_styles(encoder))?;
    let routes = &strokes.parts[0];
    let workspace = routes.workspace().expect("it has just run");
    let pending = context.submit(|encoder| {
        let frame = workspace.frame(
            &strokes.paths,
            &strokes.paths.curves.parts()[0],
            true,
            Default::default(),
        );
        later(&frame, &workspace.work, encoder)?;
        let vertices = routes.part.pages[0].vertices();
        (strokes
            .outcome()
            .zip(Readback::<Outcome>::value(&workspace.work)))
        .with_elements::<StrokeVertex>(vertices, |(_, outcome)| outcome.vertices)
        .map(Ok)
        .request(context, encoder)
    });
    let ((report, _), after) = pending?.wait()?;

    let split = |strip: Vec<StrokeVertex>| -> (Vec<_>, Vec<_>) {
        strip.into_iter().partition(|vertex| vertex.path == 1)
    };
    assert!(after.is_sorted_by_key(|vertex| vertex.path));
    let ((_, neighbours), (own, others)) = (split(before), split(after));
    assert_eq!(others, neighbours);
    assert!(own[0] == own[1] && own[own.len() - 2] == own[own.len() - 1]);
    Ok((own, report.check().err().map(|error| error.to_string())))
}

#[test]
fn an_item_writes_the_range_that_it_counted_and_no_more() -> Result<()> {
    let round = |width| {
        Stroke::new(width)
            .with_cap(Cap::Round)
            .with_join(Join::Round)
    };
    // Dashes take the other route.
    for dashes in [vec![], vec![110.0, 1.0]] {
        let [thin, wide] = [2.0, 80.0].map(|width| round(width).with_dashes(dashes.clone()));
        let (_, fault) = miscounted([&thin, &wide], |frame, _, encoder| frame.emit(encoder))?;
        assert_eq!(fault.as_deref(), Some(MISCOUNTED));

        let (padded, fault) = miscounted([&wide, &thin], |frame, _, encoder| frame.emit(encoder))?;
        let (exact, _) = miscounted([&thin, &thin], |frame, _, encoder| frame.emit(encoder))?;
        assert!(fault.is_none() && padded.len() > exact.len());
        let triangles = |strip: &[StrokeVertex]| -> Vec<Vec<_>> {
            let has_area = |t: &&[StrokeVertex]| t[0] != t[1] && t[1] != t[2] && t[0] != t[2];
            strip.windows(3).filter(has_area).map(Vec::from).collect()
        };
        assert_eq!(triangles(&padded), triangles(&exact));
    }
    Ok(())
}

#[test]
fn a_chord_writes_the_marks_that_it_counted_and_no_more() -> Result<()> {
    let [few, many] = [30.0, 3.0].map(|length| Stroke::new(2.0).with_dashes([length, length]));
    let later = |frame: &Frame<'_>, work: &wgpu::Buffer, encoder: &mut wgpu::CommandEncoder| {
        let tally = size_of::<Tally>() as u64;
        let at = offset_of!(Status, tallies) as u64 + u64::from(VERTEX_TALLY) * tally;
        encoder.clear_buffer(work, at, Some(tally));
        frame.count_vertices(encoder)?;
        frame.emit(encoder)
    };
    assert_eq!(
        miscounted([&few, &many], later)?.1.as_deref(),
        Some(MISCOUNTED)
    );
    assert_eq!(
        miscounted([&many, &few], later)?,
        miscounted([&few, &few], later)?
    );
    Ok(())
}
