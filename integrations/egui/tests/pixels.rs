//! Runs the widget and the example through egui's own renderer, and judges from the pixels.

#[path = "../examples/nodes/editor.rs"]
mod editor;

use casteljau_egui::casteljau::curve::Chain;
use casteljau_egui::casteljau::scene::{Color, Scene, Shape};
use casteljau_egui::casteljau::style::FillRule;
use casteljau_egui::{SceneView, Shown, View};
use editor::Editor;
use egui::emath::TSTransform;
use egui::{Color32, Event, Pos2, Rect, Ui, UiBuilder, pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::wgpu::{WgpuTestRenderer, create_render_state, default_wgpu_setup};
use egui_wgpu::{RenderState, RendererOptions};
use image::RgbaImage;

/// Its renderer has the options that eframe's has by default: one sample, and no depth or stencil.
fn harness<T: 'static>(
    size: [f32; 2],
    pixels_per_point: f32,
    start: impl FnOnce(&RenderState) -> T,
    show: fn(&mut T, &mut Ui),
) -> Harness<'static, T> {
    let wgpu = create_render_state(default_wgpu_setup(), RendererOptions::default());
    let state = start(&wgpu);
    Harness::builder()
        .with_size(size)
        .with_pixels_per_point(pixels_per_point)
        .with_render_cursor(false)
        .renderer(WgpuTestRenderer::from_render_state(wgpu))
        .build_ui_state(move |ui, state| show(state, ui), state)
}

/// Draws until the widget asks for no more frames.
fn picture<T>(harness: &mut Harness<'_, T>, name: &str) -> RgbaImage {
    for _ in 0..50 {
        harness.step();
        let image = harness.render().unwrap();
        if !harness.ctx.has_requested_repaint() {
            let path = format!("{}/egui {name}.png", env!("CARGO_TARGET_TMPDIR"));
            image.save(path).unwrap();
            return image;
        }
    }
    panic!("{name} never came to rest");
}

fn drag<T>(harness: &mut Harness<'_, T>, from: Pos2, to: Pos2) {
    harness.hover_at(from);
    harness.drag_at(from);
    harness.hover_at(from.lerp(to, 0.5));
    harness.hover_at(to);
    harness.drop_at(to);
    harness.step();
}

/// A white disc of radius 50 in a widget that may be clipped, transformed or partly off the screen.
struct Disc {
    view: SceneView,
    rect: Rect,
    clip: Rect,
    transform: TSTransform,
    shown: Option<Shown>,
}

impl Disc {
    fn new(wgpu: &RenderState) -> Self {
        let (mut scene, circle) = (Scene::new(), Chain::circle([0, 0], 50.0).unwrap());
        let disc = Shape::new([circle]).with_fill(Color::WHITE, FillRule::NonZero);
        scene.push(disc).unwrap();
        let mut view = SceneView::new(wgpu, scene).unwrap();
        view.set_view(View::new([0.0; 2], 1.0));
        Self {
            view,
            rect: Rect::from_center_size(pos2(120.0, 100.0), vec2(200.0, 160.0)),
            clip: Rect::EVERYTHING,
            transform: TSTransform::IDENTITY,
            shown: None,
        }
    }

    fn show(&mut self, ui: &mut Ui) {
        ui.painter()
            .rect_filled(Rect::EVERYTHING, 0.0, Color32::BLACK);
        let layer = egui::LayerId::new(egui::Order::Middle, egui::Id::NULL);
        ui.ctx().set_transform_layer(layer, self.transform);
        let mut ui = ui.new_child(UiBuilder::new().layer_id(layer).max_rect(self.rect));
        ui.set_clip_rect(self.clip);
        self.shown = Some(self.view.show_sized(&mut ui, self.rect.size()));
    }
}

fn disc(pixels_per_point: f32) -> Harness<'static, Disc> {
    harness([240.0, 200.0], pixels_per_point, Disc::new, Disc::show)
}

/// Each pixel is white or black as the disc and the clip say, and those on its rim are often grey.
#[track_caller]
fn assert_disc(image: &RgbaImage, center: Pos2, radius: f32, clip: Rect) {
    let (mut rim, mut grey) = (0, 0);
    for (x, y, pixel) in image.enumerate_pixels() {
        let at = pos2(x as f32 + 0.5, y as f32 + 0.5);
        let (outside, clipped) = (
            at.distance(center) - radius,
            clip.signed_distance_to_pos(at),
        );
        if outside > 0.5 || clipped > 0.5 {
            assert_eq!(pixel[0], 0, "at {at}");
        } else if outside < -0.75 && clipped < -0.5 {
            assert_eq!(pixel[0], 255, "at {at}");
        } else if clipped < -0.5 {
            rim += 1;
            grey += usize::from(pixel[0] % 255 != 0);
        }
    }
    assert!(rim > 50 && 3 * grey > rim, "{grey} of {rim} are grey");
}

#[test]
fn the_scene_is_smooth_and_in_place_at_any_scale_factor_and_clip() {
    for scale in [1.0, 1.25, 2.0] {
        let mut harness = disc(scale);
        let clip = Rect::from_min_max(pos2(-50.0, 71.3), pos2(60.6, 500.0));
        (harness.state_mut().rect, harness.state_mut().clip) = (
            Rect::from_center_size(pos2(30.25, 100.5), vec2(300.0, 400.0)),
            clip,
        );
        let image = picture(&mut harness, &format!("clipped at {scale}"));
        assert_disc(
            &image,
            pos2(30.25, 100.5) * scale,
            50.0 * scale,
            clip * scale,
        );

        let transform = TSTransform::new(vec2(70.0, -40.0), 1.5);
        harness.state_mut().transform = transform;
        let image = picture(&mut harness, &format!("transformed at {scale}"));
        let center = transform * pos2(30.25, 100.5);
        assert_disc(
            &image,
            center * scale,
            75.0 * scale,
            transform * clip * scale,
        );
    }
}

#[test]
fn it_pans_zooms_about_the_pointer_and_picks() {
    let mut harness = disc(1.5);
    let widget = harness.state().rect * 1.5;
    drag(&mut harness, pos2(100.0, 100.0), pos2(130.0, 80.0));
    assert_disc(
        &picture(&mut harness, "panned"),
        pos2(225.0, 120.0),
        75.0,
        widget,
    );

    harness.hover_at(pos2(170.0, 80.0));
    harness.event(Event::Zoom(2.0));
    assert_disc(
        &picture(&mut harness, "zoomed"),
        pos2(195.0, 120.0),
        150.0,
        widget,
    );

    let shape = harness.state_mut().view.renderer().handle(0).unwrap();
    for (x, hovered) in [(28.0, Some(shape)), (26.0, None)] {
        harness.hover_at(pos2(x, 80.0));
        harness.step();
        let shown = harness.state().shown.as_ref().unwrap();
        let pointer = [(f64::from(x) - 130.0) / 2.0, 0.0];
        assert_eq!((shown.hovered, shown.pointer), (hovered, Some(pointer)));
    }

    harness.state_mut().view.fit();
    assert_disc(
        &picture(&mut harness, "fitted"),
        pos2(180.0, 150.0),
        108.0,
        widget,
    );
}

#[test]
fn a_frame_that_fails_says_why_until_one_does_not() {
    let mut harness = disc(1.0);
    for scale in [0.0, 1.0] {
        harness
            .state_mut()
            .view
            .set_view(View::new([0.0; 2], scale));
        let image = picture(&mut harness, &format!("with a scale of {scale}"));
        let has_message = image.pixels().any(|pixel| pixel[0] > pixel[1]);
        let has_error = harness.state().shown.as_ref().unwrap().error.is_some();
        assert_eq!([has_message, has_error], [scale == 0.0; 2]);
    }
}

#[test]
fn wires_follow_their_nodes_and_are_added_moved_and_removed() {
    let start = |wgpu: &_| Editor::new(wgpu).unwrap();
    let mut harness = harness([760.0, 400.0], 1.0, start, Editor::show);
    // Half-way along each wire that there is at some time.
    let probes = [
        [-120.0, -50.0],
        [-120.0, 50.0],
        [120.0, -30.0],
        [120.0, 40.0],
        [0.0, 90.0],
    ];
    for (name, from, to, wired) in [
        (
            "at first",
            [0.0, -150.0],
            [0.0, -150.0],
            [true, true, false, false, false],
        ),
        (
            "added",
            [60.0, 0.0],
            [180.0, -60.0],
            [true, true, true, false, false],
        ),
        (
            "node moved",
            [240.0, -60.0],
            [240.0, 80.0],
            [true, true, false, true, false],
        ),
        (
            "plugged elsewhere",
            [-120.0, 50.0],
            [240.0, 80.0],
            [true, false, false, true, true],
        ),
        (
            "removed",
            [-120.0, -50.0],
            [0.0, -150.0],
            [false, false, false, true, true],
        ),
    ] {
        let [from, to] = [from, to].map(|point| harness.state().view.to_screen(point));
        drag(&mut harness, from, to);
        let image = picture(&mut harness, name);
        let is_wire = |probe| {
            let at = harness.state().view.to_screen(probe);
            image[(at.x as u32, at.y as u32)].0 == [255, 170, 40, 255]
        };
        assert_eq!(probes.map(is_wire), wired, "{name}");
    }
}
