//! Three discs, each of which a click removes.

use casteljau_egui::SceneView;
use casteljau_egui::casteljau::scene::{Color, Scene, Shape};
use casteljau_egui::casteljau::{curve::Chain, style::FillRule};

struct App(SceneView);

impl eframe::App for App {
    fn ui(&mut self, ui: &mut eframe::egui::Ui, _: &mut eframe::Frame) {
        let shown = self.0.show(ui);
        if let Some(shape) = shown.hovered.filter(|_| shown.response.clicked()) {
            self.0.renderer().remove(shape).expect("it was just picked");
        }
    }
}

fn main() -> eframe::Result {
    let start: eframe::AppCreator = Box::new(|context| {
        let mut scene = Scene::new();
        for x in [0, 3, 6] {
            let disc = Shape::new([Chain::circle([x, 0], 1.0)?]);
            scene.push(disc.with_fill(Color::rgb8(232, 72, 43), FillRule::NonZero))?;
        }
        let wgpu = context.wgpu_render_state.as_ref().ok_or("not on wgpu")?;
        Ok(Box::new(App(SceneView::new(wgpu, scene)?)))
    });
    eframe::run_native("Click a disc", Default::default(), start)
}
