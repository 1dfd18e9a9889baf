//! Each node has an input on its left and an output on its right. Only what moves is edited.

use casteljau_egui::casteljau::curve::{Bezier, Chain};
use casteljau_egui::casteljau::scene::{Color, Scene, Shape};
use casteljau_egui::casteljau::style::{Cap, FillRule, Join, Stroke};
use casteljau_egui::casteljau::{Handle, Order};
use casteljau_egui::{SceneView, Shown, View};
use eframe::egui::{self, Align2, Color32, FontId};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
type Point = [f64; 2];

const HELP: &str = "Drag from a node's right port to another node to add a wire. \
                    Drag a wire to plug it in elsewhere, or to nowhere to remove it.";
const HALF_SIZE: Point = [60.0, 24.0];
const BODY: Color = Color::rgb8(58, 72, 104);
const PORT: Color = Color::rgb8(235, 235, 235);
const WIRE: Color = Color::rgb8(255, 170, 40);

struct Node {
    name: &'static str,
    center: Point,
    /// The body, the input and the output.
    shapes: [Handle; 3],
}

struct Wire {
    from: usize,
    /// `None` while it is dragged.
    to: Option<usize>,
    shape: Handle,
}

pub struct Editor {
    pub view: SceneView,
    nodes: Vec<Node>,
    wires: Vec<Wire>,
}

fn port([x, y]: Point, side: f64) -> Point {
    [x + side * HALF_SIZE[0], y]
}

/// About the origin, so that moving a node changes only transforms, and uploads no geometry.
fn node_shapes() -> Result<[Shape; 3]> {
    let [x, y] = HALF_SIZE.map(|half| half - 8.0);
    let corners = [[-x, -y], [x, -y], [x, y], [-x, y]];
    let sides = corners.windows(2).map(Bezier::new);
    let outline = Chain::new(sides.collect::<std::result::Result<Vec<_>, _>>()?)?;
    let body = Shape::new([outline.close()])
        .with_fill(BODY, FillRule::NonZero)
        .with_stroke(BODY, Stroke::new(16.0).with_join(Join::Round));
    let disc = |side| -> Result<Shape> {
        let circle = Chain::circle(port([0.0; 2], side), 7.0)?;
        Ok(Shape::new([circle]).with_fill(PORT, FillRule::NonZero))
    };
    Ok([body, disc(-1.0)?, disc(1.0)?])
}

fn wire_shape(from: Point, to: Point) -> Result<Shape> {
    let slack = ((to[0] - from[0]).abs() / 2.0).max(40.0);
    let curve = Bezier::new([from, [from[0] + slack, from[1]], [to[0] - slack, to[1]], to])?;
    Ok(Shape::new([curve]).with_stroke(WIRE, Stroke::new(4.0).with_cap(Cap::Round)))
}

impl Editor {
    pub fn new(wgpu: &eframe::egui_wgpu::RenderState) -> Result<Self> {
        let mut editor = Self {
            view: SceneView::new(wgpu, Scene::new())?.with_draggable_shapes(true),
            nodes: Vec::new(),
            wires: Vec::new(),
        };
        editor.view.set_view(View::new([0.0; 2], 1.0));
        for (name, center) in [
            ("Noise", [-240.0, -100.0]),
            ("Ramp", [-240.0, 100.0]),
            ("Mix", [0.0, 0.0]),
            ("Output", [240.0, -60.0]),
        ] {
            let [body, input, output] =
                node_shapes()?.map(|shape| editor.view.renderer().insert(shape, Order::Top));
            let shapes = [body?, input?, output?];
            editor.nodes.push(Node {
                name,
                center,
                shapes,
            });
            editor.move_node(editor.nodes.len() - 1, center)?;
        }
        editor.add_wire(0, Some(2))?;
        editor.add_wire(1, Some(2))?;
        Ok(editor)
    }

    fn add_wire(&mut self, from: usize, to: Option<usize>) -> Result<()> {
        let start = port(self.nodes[from].center, 1.0);
        let end = to.map_or(start, |to| port(self.nodes[to].center, -1.0));
        let shape = self
            .view
            .renderer()
            .insert(wire_shape(start, end)?, Order::Bottom)?;
        self.wires.push(Wire { from, to, shape });
        Ok(())
    }

    fn move_node(&mut self, index: usize, [x, y]: Point) -> Result<()> {
        self.nodes[index].center = [x, y];
        let mut renderer = self.view.renderer();
        for handle in self.nodes[index].shapes {
            let shape = renderer.shape(handle)?.clone();
            renderer.set_shape(
                handle,
                shape.with_transform([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [x, y, 1.0]]),
            )?;
        }
        for wire in &self.wires {
            if let Some(to) = wire.to.filter(|&to| to == index || wire.from == index) {
                let (from, to) = (self.nodes[wire.from].center, self.nodes[to].center);
                renderer.set_shape(wire.shape, wire_shape(port(from, 1.0), port(to, -1.0))?)?;
            }
        }
        Ok(())
    }

    fn node_of(&self, shape: Handle) -> Option<usize> {
        self.nodes
            .iter()
            .position(|node| node.shapes.contains(&shape))
    }

    fn drag(&mut self, shown: &Shown) -> Result<()> {
        let (Some(grabbed), Some(pointer)) = (shown.grabbed, shown.pointer) else {
            return Ok(());
        };
        let node = self.node_of(grabbed);
        if shown.response.drag_started() {
            if let Some(node) = node.filter(|&node| self.nodes[node].shapes[2] == grabbed) {
                self.add_wire(node, None)?;
            } else if let Some(wire) = self.wires.iter_mut().find(|wire| wire.shape == grabbed) {
                wire.to = None;
            }
        }
        match (self.wires.iter().position(|wire| wire.to.is_none()), node) {
            (Some(loose), _) if shown.response.drag_stopped() => {
                let Wire { from, shape, .. } = self.wires.swap_remove(loose);
                self.view.renderer().remove(shape)?;
                let to = shown.hovered.and_then(|shape| self.node_of(shape));
                let is_new = !self
                    .wires
                    .iter()
                    .any(|wire| (wire.from, wire.to) == (from, to));
                if to.is_some_and(|to| to != from) && is_new {
                    self.add_wire(from, to)?;
                }
            }
            (Some(loose), _) => {
                let Wire { from, shape, .. } = self.wires[loose];
                let moved = wire_shape(port(self.nodes[from].center, 1.0), pointer)?;
                self.view.renderer().set_shape(shape, moved)?;
            }
            (None, Some(node)) => {
                let moved =
                    self.view.to_screen(self.nodes[node].center) + shown.response.drag_delta();
                self.move_node(node, self.view.to_scene(moved))?;
            }
            (None, None) => {}
        }
        Ok(())
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        egui::CentralPanel::default().show(ui, |ui| {
            ui.label(HELP);
            let shown = self.view.show(ui);
            if let Err(error) = self.drag(&shown) {
                eprintln!("nodes: {error}");
            }
            let painter = ui.painter_at(shown.response.rect);
            let scale = self.view.view().map_or(1.0, |view| view.scale);
            let font = FontId::proportional((15.0 * scale).clamp(1.0, 200.0).round() as f32);
            for node in &self.nodes {
                let at = self.view.to_screen(node.center);
                painter.text(
                    at,
                    Align2::CENTER_CENTER,
                    node.name,
                    font.clone(),
                    Color32::WHITE,
                );
            }
        });
    }
}
