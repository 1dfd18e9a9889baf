//! A node editor, whose wires are dragged, added and removed.

mod editor;

use editor::Editor;

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut eframe::egui::Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }
}

fn main() -> eframe::Result {
    eframe::run_native(
        "Nodes",
        eframe::NativeOptions::default(),
        Box::new(|context| {
            let wgpu = context.wgpu_render_state.as_ref();
            Ok(Box::new(Editor::new(wgpu.ok_or("eframe is not on wgpu")?)?))
        }),
    )
}
