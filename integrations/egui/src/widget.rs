//! The widget: its input, and what it tells the application.

use std::ops::DerefMut;
use std::sync::{Arc, Mutex};

use casteljau::gpu::Tessellator;
use casteljau::render::{Quality, Renderer, Target};
use casteljau::scene::{Probe, Scene};
use casteljau::{Error, Handle, Result};
use egui::{PointerButton, Pos2, Rect, Response, Sense, TextStyle, Ui, Vec2};

use crate::callback::{Callback, Shared, lock};
use crate::view::{Placed, View};

/// In points: how near the pointer must come to a shape.
const REACH: f32 = 3.0;

/// Shows a [`Scene`] that you can edit while it is drawn. Keep it from frame to frame.
pub struct SceneView {
    shared: Arc<Shared>,
    /// `None` until the scene is fitted to the widget.
    view: Option<View>,
    rect: Rect,
    pixels_per_point: f32,
    has_draggable_shapes: bool,
    grabbed: Option<Handle>,
}

/// What happened in a [`SceneView`] in one frame.
#[derive(Debug)]
#[non_exhaustive]
pub struct Shown {
    /// The widget's response, which counts as changed if the view has moved.
    pub response: Response,
    /// The pointer in the scene's coordinates, while it is over the widget or drags from it.
    pub pointer: Option<[f64; 2]>,
    /// The topmost shape under the pointer.
    pub hovered: Option<Handle>,
    /// With [draggable shapes](SceneView::with_draggable_shapes), the one on which this drag began.
    /// It is set from the drag's start up to and including its stop, even if you remove the shape.
    pub grabbed: Option<Handle>,
    /// Why the last frame was not drawn. The widget shows this too.
    pub error: Option<Arc<Error>>,
}

impl SceneView {
    /// A view for egui's default pass, with 4 samples a pixel. It first fits the scene.
    ///
    /// # Errors
    /// The device has no compute shaders, or memory runs out.
    pub fn new(state: &egui_wgpu::RenderState, scene: Scene) -> Result<Self> {
        let tessellator = Tessellator::new(&state.device, &state.queue)?;
        Self::with_target(&tessellator, Target::new(state.target_format), scene)
    }

    /// The same for a pass with multisampling, depth or stencil. Views of one tessellator share
    /// their pipelines.
    ///
    /// # Errors
    /// Those of [`Renderer::new`].
    pub fn with_target(tessellator: &Tessellator, target: Target, scene: Scene) -> Result<Self> {
        let mut renderer = Renderer::new(tessellator, target)?;
        renderer.set_quality(Quality::Samples4);
        renderer.set_scene(scene);
        Ok(Self {
            shared: Arc::new(Shared {
                renderer: Mutex::new(renderer),
                error: Mutex::default(),
            }),
            view: None,
            rect: Rect::ZERO,
            pixels_per_point: 1.0,
            has_draggable_shapes: false,
            grabbed: None,
        })
    }

    /// Leaves a drag of the primary button that begins on a shape to you, as [`Shown::grabbed`].
    /// By default every drag pans.
    #[must_use]
    pub fn with_draggable_shapes(mut self, draggable: bool) -> Self {
        self.has_draggable_shapes = draggable;
        self
    }

    /// The renderer, to edit its shapes or set its quality. Edits are drawn in this same frame.
    pub fn renderer(&mut self) -> impl DerefMut<Target = Renderer> {
        lock(&self.shared.renderer)
    }

    /// What is shown, unless the scene is still to be fitted.
    pub fn view(&self) -> Option<View> {
        self.view
    }

    /// Shows another part of the scene. One that is not finite, or has no scale, is a [`Shown::error`].
    pub fn set_view(&mut self, view: View) {
        self.view = Some(view);
    }

    /// Has the next [`show`](Self::show) fit the scene's page, or else its shapes, to the widget.
    pub fn fit(&mut self) {
        self.view = None;
    }

    /// The point of the scene at a position of the `Ui` in which it was last shown.
    pub fn to_scene(&self, position: Pos2) -> [f64; 2] {
        self.placed().to_scene(position)
    }

    /// The reverse of [`to_scene`](Self::to_scene).
    pub fn to_screen(&self, point: [f64; 2]) -> Pos2 {
        self.placed().to_screen(point)
    }

    /// The shapes with paint within `margin` points of an area of that `Ui`, topmost first. For one
    /// position, pass `Rect::from_pos`.
    ///
    /// # Errors
    /// A number is not finite, the margin is negative, or the view is invalid.
    pub fn pick(&self, area: Rect, margin: f32) -> Result<Vec<Handle>> {
        let scale = self.pixels_per_point;
        let corner = (self.rect.min * scale).round();
        let pixels = Rect::from_min_size(corner, (self.rect.size() * scale).ceil().max(Vec2::ONE));
        let [from, to] = [area.min, area.max].map(|position| position * scale - corner);
        let probe =
            Probe::rectangle([from.x, from.y], [to.x, to.y]).with_margin((margin * scale).into());
        lock(&self.shared.renderer).pick(&self.placed().camera(pixels, scale)?, probe)
    }

    /// Takes all the room that is left in `ui`.
    pub fn show(&mut self, ui: &mut Ui) -> Shown {
        self.show_sized(ui, ui.available_size())
    }

    /// Takes this much room, in points.
    pub fn show_sized(&mut self, ui: &mut Ui, size: Vec2) -> Shown {
        let (rect, mut response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        let to_global = ui
            .ctx()
            .layer_transform_to_global(ui.layer_id())
            .unwrap_or_default();
        self.rect = rect;
        self.pixels_per_point = ui.pixels_per_point() * to_global.scaling;
        if self.view.is_none() && rect.is_positive() && !ui.is_sizing_pass() {
            self.view = Some(View::fitted(lock(&self.shared.renderer).scene(), size));
        }
        if response.drag_started_by(PointerButton::Primary) && self.has_draggable_shapes {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.grabbed = origin.and_then(|origin| self.topmost(to_global.inverse() * origin));
        } else if !response.dragged() && !response.drag_stopped() {
            self.grabbed = None;
        }
        self.navigate(ui, &mut response);

        let error = lock(&self.shared.error).clone();
        if ui.is_rect_visible(rect) {
            let visible = rect.intersect(ui.clip_rect());
            let callback = Callback {
                shared: Arc::clone(&self.shared),
                context: ui.ctx().clone(),
                window: ui.ctx().viewport_id(),
                placed: self.placed().transformed(to_global),
                visible: to_global * visible,
            };
            let painter = ui.painter_at(rect);
            painter.add(egui_wgpu::Callback::new_paint_callback(visible, callback));
            if let Some(error) = &error {
                let font = TextStyle::Body.resolve(ui.style());
                let color = ui.visuals().error_fg_color;
                let text = painter.layout(error.to_string(), font, color, visible.width());
                painter.galley(visible.center() - text.size() / 2.0, text, color);
            }
        }
        let position = response.interact_pointer_pos().or(response.hover_pos());
        Shown {
            pointer: position.map(|position| self.to_scene(position)),
            hovered: position
                .filter(|&at| rect.contains(at))
                .and_then(|at| self.topmost(at)),
            grabbed: self.grabbed,
            response,
            error,
        }
    }

    fn navigate(&mut self, ui: &Ui, response: &mut Response) {
        let mut placed = self.placed();
        if self.grabbed.is_none() {
            placed.pan(response.drag_delta());
        }
        if let Some(pivot) = response.hover_pos() {
            // Taken, so that a scroll area round the widget stays still.
            placed.pan(ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta)));
            match ui.input(|input| input.zoom_delta()) {
                1.0 => {}
                factor => placed.zoom(factor, pivot),
            }
        }
        if self.view.is_some_and(|view| view != placed.view) {
            self.view = Some(placed.view);
            response.mark_changed();
        }
    }

    /// Only an invalid view fails, and drawing it reports that.
    fn topmost(&self, position: Pos2) -> Option<Handle> {
        self.pick(Rect::from_pos(position), REACH)
            .ok()?
            .first()
            .copied()
    }

    fn placed(&self) -> Placed {
        Placed {
            view: self.view.unwrap_or(View::new([0.0; 2], 1.0)),
            middle: self.rect.center(),
        }
    }
}
