//! Runs the plugin in Bevy's own offscreen rendering, and judges from the pixels.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, Mutex};

use bevy::camera::visibility::RenderLayers;
use bevy::camera::{CompositingSpace, Hdr, RenderTarget, Viewport};
use bevy::core_pipeline::prepass::DepthPrepass;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::render_resource::{PollType, TextureFormat};
use bevy::render::renderer::RenderDevice;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use casteljau_bevy::casteljau::curve::{Bezier, Chain};
use casteljau_bevy::casteljau::patch::Patch;
use casteljau_bevy::casteljau::style::{FillRule, Stroke};
use casteljau_bevy::{CasteljauPlugin, Path, PathFill, PathStroke, Surface, SurfaceColor, ToMesh};
use image::RgbaImage;

const SIDE: u32 = 256;
const RED: Color = Color::srgb(1.0, 0.0, 0.0);
const GREEN: Color = Color::srgb(0.0, 1.0, 0.0);
const BLUE: Color = Color::srgb(0.0, 0.0, 1.0);

struct Stage {
    app: App,
    target: Handle<Image>,
}

struct Picture(RgbaImage);

impl Stage {
    fn new() -> Self {
        let windows = WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        };
        let render = RenderPlugin {
            synchronous_pipeline_compilation: true,
            ..default()
        };
        let plugins = DefaultPlugins
            .set(windows)
            .set(render)
            .disable::<WinitPlugin>();
        let mut app = App::new();
        app.add_plugins((plugins, CasteljauPlugin))
            .insert_resource(ClearColor(Color::BLACK));
        app.finish();
        app.cleanup();
        let image = Image::new_target_texture(SIDE, SIDE, TextureFormat::Rgba8UnormSrgb, None);
        let target = app.world_mut().add_asset(image);
        Self { app, target }
    }

    fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.app.world_mut().spawn(bundle).id()
    }

    fn camera(&mut self, bundle: impl Bundle) -> Entity {
        let target = RenderTarget::from(self.target.clone());
        self.spawn((bundle, target, Tonemapping::None, DebandDither::Disabled))
    }

    fn entity(&mut self, entity: Entity) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(entity)
    }

    fn update(&mut self) {
        self.app.update();
        let device = self.app.world().resource::<RenderDevice>();
        device.poll(PollType::wait_indefinitely()).unwrap();
    }

    /// Gives Bevy time to load its shaders and assets.
    fn settle(&mut self) -> &mut Self {
        (0..8).for_each(|_| self.update());
        self
    }

    /// The very next frame.
    fn picture(&mut self, name: &str) -> Picture {
        let taken = Arc::new(Mutex::new(None));
        let slot = Arc::clone(&taken);
        let keep =
            move |shot: On<ScreenshotCaptured>| *slot.lock().unwrap() = shot.image.data.clone();
        self.app
            .world_mut()
            .spawn(Screenshot::image(self.target.clone()))
            .observe(keep);
        for _ in 0..100 {
            self.update();
            if let Some(bytes) = taken.lock().unwrap().take() {
                let image = RgbaImage::from_raw(SIDE, SIDE, bytes).unwrap();
                image
                    .save(format!("{}/bevy {name}.png", env!("CARGO_TARGET_TMPDIR")))
                    .unwrap();
                return Picture(image);
            }
        }
        panic!("{name} was never drawn");
    }
}

impl Picture {
    /// From the middle, with y up.
    fn at(&self, [x, y]: [i32; 2]) -> [u8; 3] {
        let half = SIDE as i32 / 2;
        let [red, green, blue, _] = self.0[((half + x) as u32, (half - y) as u32)].0;
        [red, green, blue]
    }

    #[track_caller]
    fn assert(&self, expected: &[([i32; 2], Color)]) {
        for &(point, color) in expected {
            let (found, color) = (self.at(point), color.to_srgba().to_u8_array_no_alpha());
            let is_near = (0..3).all(|i| found[i].abs_diff(color[i]) <= 2);
            assert!(is_near, "{found:?} at {point:?} is not {color:?}");
        }
    }

    /// Red covers this disc and no more, to within the tolerance and a pixel's own size.
    #[track_caller]
    fn assert_red_disc(&self, center: Vec2, radius: f32) {
        for (x, y, pixel) in self.0.enumerate_pixels() {
            let at = (vec2(x as f32, y as f32) + 0.5 - SIDE as f32 / 2.0) * vec2(1.0, -1.0);
            let outside = at.distance(center) - radius;
            assert!(
                outside.abs() < 0.8 || (pixel[0] > 0) == (outside < 0.0),
                "{pixel:?} at {at}"
            );
        }
    }
}

fn disc(radius: f64) -> Path {
    Path::from(Chain::circle([0, 0], radius).unwrap())
}

fn sphere(radius: f64) -> Surface {
    let meridian =
        Chain::arc([0.0; 3], [[0.0, -radius, 0.0], [radius, 0.0, 0.0]], 0.0, PI).unwrap();
    Surface(Patch::revolve(&meridian, [0, 0, 0], [0, 1, 0], TAU).unwrap())
}

/// One stage serves them all, since each builds Bevy's pipelines and ours anew.
#[test]
fn paths_and_surfaces_are_drawn_as_the_world_says() {
    let mut stage = Stage::new();
    for case in [edits, order, ties, cameras, space, meshes, materials] {
        case(&mut stage);
        let world = stage.app.world_mut();
        let all: Vec<_> = world
            .query_filtered::<Entity, (With<Transform>, Without<ChildOf>)>()
            .iter(world)
            .collect();
        all.into_iter()
            .for_each(|entity| world.entity_mut(entity).despawn());
    }
}

fn edits(stage: &mut Stage) {
    stage.camera(Camera2d);
    stage.settle();
    let parent = stage.spawn((Transform::default(), Visibility::default()));
    let path = stage.spawn((disc(40.0), PathFill::new(RED), ChildOf(parent)));
    stage.picture("spawned").assert_red_disc(Vec2::ZERO, 40.0);

    stage.entity(path).insert(disc(0.1));
    stage
        .entity(parent)
        .insert(Transform::from_xyz(20.0, 10.0, 0.0).with_scale(Vec3::splat(900.0)));
    stage
        .picture("scaled")
        .assert_red_disc(vec2(20.0, 10.0), 90.0);

    stage
        .entity(path)
        .insert(PathStroke::new(GREEN, Stroke::pixels(10.0)))
        .remove::<PathFill>();
    let outline = [
        ([20, 10], Color::BLACK),
        ([106, 10], GREEN),
        ([113, 10], GREEN),
        ([116, 10], Color::BLACK),
    ];
    stage.picture("stroked").assert(&outline);

    let blank = [([106, 10], Color::BLACK)];
    stage.entity(parent).insert(Visibility::Hidden);
    stage.picture("hidden").assert(&blank);
    stage.entity(parent).insert(Visibility::Visible);
    stage.picture("shown").assert(&outline);

    // Neither stops the others, or the path's return.
    let broken = stage.spawn((
        disc(9.0),
        PathFill::new(RED),
        Transform::from_xyz(f32::NAN, 0.0, 0.0),
    ));
    stage.spawn((
        disc(9.0),
        PathFill::new(RED),
        PathStroke::default(),
        Transform::from_scale(Vec3::ZERO),
    ));
    stage.spawn((Path::default(), PathFill::new(RED), Surface::default()));
    stage.picture("beside broken ones").assert(&outline);
    stage.entity(broken).insert(Transform::default());
    stage.entity(path).despawn();
    let picture = stage.picture("despawned");
    picture.assert(&blank);
    picture.assert_red_disc(Vec2::ZERO, 9.0);
}

fn order(stage: &mut Stage) {
    let camera = stage.camera(Camera2d);
    let at = |x, z| Transform::from_xyz(x, 0.0, z);
    let rings = Path(
        [70.0, 20.0]
            .map(|radius| Chain::circle([0, 0], radius).unwrap())
            .to_vec(),
    );
    stage.spawn((Sprite::from_color(BLUE, vec2(240.0, 60.0)), at(0.0, 0.0)));
    let rings = stage.spawn((
        rings,
        PathFill::new(RED).with_rule(FillRule::EvenOdd),
        at(-40.0, 1.0),
    ));
    stage.spawn((Sprite::from_color(BLUE, vec2(20.0, 200.0)), at(10.0, 2.0)));
    let cross = Path(
        [[[-120, -90], [100, 20]], [[-120, 20], [100, -90]]]
            .map(|ends| Chain::new([Bezier::new(ends).unwrap()]).unwrap())
            .to_vec(),
    );
    stage.spawn((
        cross,
        PathStroke::new(GREEN.with_alpha(0.5), Stroke::new(16.0)),
        at(0.0, 3.0),
    ));
    stage.spawn((
        Sprite::from_color(Color::WHITE, vec2(10.0, 200.0)),
        at(80.0, 4.0),
    ));
    let picture = stage.settle().picture("among sprites");
    picture.assert(&[
        ([-40, 0], BLUE),
        ([-70, 25], RED),
        ([10, 20], BLUE),
        ([80, 10], Color::WHITE),
    ]);
    picture.assert(&[
        ([-10, -35], Color::linear_rgb(0.5, 0.5, 0.0)),
        ([60, 0], Color::linear_rgb(0.0, 0.5, 0.5)),
    ]);

    stage.entity(rings).insert(at(-40.0, 2.5));
    stage
        .picture("with a path raised")
        .assert(&[([10, 20], RED), ([10, 90], BLUE)]);

    stage
        .entity(camera)
        .insert((CompositingSpace::Srgb, Msaa::Off));
    stage
        .settle()
        .picture("in sRGB")
        .assert(&[([-10, -35], Color::srgb(0.5, 0.5, 0.0))]);
    stage.entity(camera).insert((CompositingSpace::Oklab, Hdr));
    let mixed = Oklaba::from(RED).mix(&GREEN.into(), 0.5);
    stage
        .settle()
        .picture("in Oklab")
        .assert(&[([-10, -35], mixed.into()), ([-70, 25], RED)]);
}

fn ties(stage: &mut Stage) {
    stage.camera(Camera2d);
    for color in [GREEN, BLUE, Color::WHITE] {
        stage.spawn(Sprite::from_color(color, Vec2::splat(100.0)));
    }
    let [red, green, blue] = stage.settle().picture("tied sprites").at([40, 40]);
    let top = Color::srgb_u8(red, green, blue);
    stage.spawn((
        disc(90.0),
        PathFill::new(RED),
        Transform::from_xyz(0.0, 0.0, -1.0),
    ));
    stage.spawn((disc(30.0), PathFill::new(RED)));
    stage.picture("tied with a path");
    stage.spawn((disc(10.0), PathFill::new(Color::BLACK)));
    for frames in 0..3 {
        (0..frames).for_each(|_| stage.update());
        let expected = [
            ([70, 0], RED),
            ([40, 40], top),
            ([20, 0], RED),
            ([0, 0], Color::BLACK),
        ];
        stage.picture("tied with paths").assert(&expected);
    }
}

fn cameras(stage: &mut Stage) {
    for (order, scale, layers) in [(0, 1.0, &[0][..]), (1, 0.25, &[0, 1])] {
        let viewport = Viewport {
            physical_position: uvec2(order * SIDE / 2, 0),
            physical_size: uvec2(SIDE / 2, SIDE),
            ..default()
        };
        let camera = Camera {
            order: order as isize,
            viewport: Some(viewport),
            ..default()
        };
        let projection = OrthographicProjection {
            scale,
            ..OrthographicProjection::default_2d()
        };
        stage.camera((
            Camera2d,
            camera,
            Projection::from(projection),
            RenderLayers::from_layers(layers),
        ));
    }
    stage.spawn((disc(12.0), PathFill::new(RED)));
    stage.spawn((disc(4.0), PathFill::new(GREEN), RenderLayers::layer(1)));
    stage.spawn((
        sphere(5.0),
        SurfaceColor(BLUE),
        Transform::from_xyz(0.0, 20.0, 0.0),
        RenderLayers::layer(1),
    ));
    stage.spawn((
        sphere(10.0),
        SurfaceColor(BLUE),
        Transform::from_xyz(0.0, -25.0, 0.0),
    ));
    let picture = stage.settle().picture("two cameras");
    picture.assert(&[
        ([-64, 0], RED),
        ([-64, 14], Color::BLACK),
        ([-64, 20], Color::BLACK),
        ([-64, -25], BLUE),
    ]);
    picture.assert(&[
        ([64, 0], GREEN),
        ([64, 46], RED),
        ([64, 80], BLUE),
        ([64, -100], BLUE),
    ]);
}

fn space(stage: &mut Stage) {
    let camera = stage.camera((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 5.0)));
    let ball = stage.spawn((sphere(1.0), SurfaceColor(RED)));
    let focal = SIDE as f32 / 2.0 / (PerspectiveProjection::default().fov / 2.0).tan();
    stage
        .settle()
        .picture("a sphere")
        .assert_red_disc(Vec2::ZERO, focal / 24f32.sqrt());

    stage
        .entity(ball)
        .insert((sphere(0.01), Transform::from_scale(Vec3::splat(150.0))));
    stage
        .picture("a sphere replaced")
        .assert_red_disc(Vec2::ZERO, focal * 1.5 / 22.75f32.sqrt());

    // A floor through the sphere, which reaches behind the eye.
    stage.entity(ball).insert(sphere(1.0 / 150.0));
    let flat =
        Transform::from_xyz(0.0, -0.5, 0.0).with_rotation(Quat::from_rotation_x(-PI as f32 / 2.0));
    stage.spawn((
        disc(8.0),
        PathFill::new(GREEN),
        PathStroke::new(BLUE, Stroke::pixels(6.0)),
        flat,
    ));
    for (name, samples) in [
        ("a floor", Msaa::Sample4),
        ("a floor with one sample", Msaa::Off),
    ] {
        stage.entity(camera).insert(samples);
        let picture = stage.settle().picture(name);
        picture.assert(&[
            ([0, 0], RED),
            ([0, -45], GREEN),
            ([0, -120], GREEN),
            ([100, -25], GREEN),
            ([80, -13], BLUE),
        ]);
        assert_eq!(
            picture.at([0, -25])[1..],
            [0, 0],
            "the sphere hides the far floor"
        );
    }
}

fn meshes(stage: &mut Stage) {
    stage.camera(Camera2d);
    let paint: Handle<ColorMaterial> = stage.app.world_mut().add_asset(RED);
    let mut show = |mesh: Mesh, name| {
        let mesh = stage.app.world_mut().add_asset(mesh);
        let entity = stage.spawn((Mesh2d(mesh), MeshMaterial2d(paint.clone())));
        stage
            .settle()
            .picture(name)
            .assert_red_disc(Vec2::ZERO, 100.0);
        stage.entity(entity).despawn();
    };
    show(
        disc(100.0)
            .triangulate(FillRule::NonZero, 0.1)
            .unwrap()
            .to_bevy_mesh(),
        "a fill's mesh",
    );
    show(
        disc(50.0)
            .triangulate_stroke(Stroke::new(100.0), 0.1)
            .unwrap()
            .to_bevy_mesh(),
        "a stroke's mesh",
    );
    show(
        sphere(100.0).triangulate(0.1).unwrap().to_bevy_mesh(),
        "a surface's mesh",
    );

    // An opaque mesh hides the path behind it, and not the one before.
    let mesh = stage
        .app
        .world_mut()
        .add_asset(Rectangle::new(100.0, 100.0));
    stage.spawn((Mesh2d(mesh), MeshMaterial2d(paint)));
    stage.spawn((
        disc(90.0),
        PathFill::new(GREEN),
        Transform::from_xyz(0.0, 0.0, -1.0),
    ));
    stage.spawn((
        disc(20.0),
        PathFill::new(BLUE),
        Transform::from_xyz(0.0, 0.0, 1.0),
    ));
    stage.settle().picture("round a mesh").assert(&[
        ([0, 0], BLUE),
        ([30, 0], RED),
        ([70, 0], GREEN),
    ]);
}

/// From the back: a path, a solid, a pane of glass, a path, and a pane.
fn materials(stage: &mut Stage) {
    let projection = Projection::from(OrthographicProjection::default_3d());
    let at = |x, z| Transform::from_xyz(x, 0.0, z);
    stage.camera((Camera3d::default(), DepthPrepass, projection, at(0.0, 50.0)));
    let solid = disc(60.0).triangulate(FillRule::NonZero, 0.1).unwrap();
    let solid = solid.extrude(1.0).unwrap().to_bevy_mesh();
    let world = stage.app.world_mut();
    let [solid, pane] =
        [solid, Rectangle::new(20.0, 200.0).into()].map(|mesh| world.add_asset(mesh));
    let [red, glass] = [RED, BLUE.with_alpha(0.5)].map(|color| {
        world.add_asset::<StandardMaterial>(StandardMaterial {
            unlit: true,
            ..color.into()
        })
    });
    stage.spawn((disc(100.0), PathFill::new(GREEN), at(0.0, -5.0)));
    stage.spawn((Mesh3d(solid), MeshMaterial3d(red)));
    for place in [at(-15.0, 5.0), at(15.0, 15.0)] {
        stage.spawn((Mesh3d(pane.clone()), MeshMaterial3d(glass.clone()), place));
    }
    stage.spawn((disc(30.0), PathFill::new(GREEN), at(0.0, 10.0)));
    let behind_glass = |color: Color| color.to_linear().mix(&BLUE.into(), 0.5).into();
    stage.settle().picture("among materials").assert(&[
        ([80, 0], GREEN),
        ([50, 0], RED),
        ([-15, 0], GREEN),
        ([15, 0], behind_glass(GREEN)),
        ([-15, 45], behind_glass(RED)),
        ([-15, 80], behind_glass(GREEN)),
    ]);
}
