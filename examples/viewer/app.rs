//! Turns window events into edits, and draws a frame after each one that changes something.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{MouseButton, MouseScrollDelta, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

use crate::document::{Change, Document};
use crate::editor::Editor;
use crate::font::Font;
use crate::overlay::{self, Marks};
use crate::painter::Painter;
use crate::screen::Screen;
use crate::{Result, panel, save};

const WINDOW: [u32; 2] = [1100, 720];
/// The magnification of one notch of the wheel.
const NOTCH: f64 = 1.25;
/// How long to wait before asking again for a frame that the surface would not give.
const RETRY: Duration = Duration::from_millis(200);

pub struct App {
    editor: Editor,
    font: Font,
    graphics: Option<(Screen, Painter)>,
    hidden: bool,
    shift: bool,
    failure: Option<Box<dyn std::error::Error>>,
}

impl App {
    pub fn new(document: Document) -> Result<Self> {
        Ok(Self {
            editor: Editor::new(document, WINDOW, 1.0),
            font: Font::new()?,
            graphics: None,
            hidden: false,
            shift: false,
            failure: None,
        })
    }

    pub fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn open_window(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let attributes = Window::default_attributes()
            .with_title(title(&self.editor))
            .with_inner_size(LogicalSize::<u32>::from(WINDOW));
        let window = Arc::new(events.create_window(attributes)?);
        self.editor.scale = window.scale_factor();
        self.connect(events, window)?;
        self.editor.key("f")
    }

    /// Opens a device. The document holds everything, so a new one can take over from a lost one.
    fn connect(&mut self, events: &ActiveEventLoop, window: Arc<Window>) -> Result<()> {
        self.graphics = None;
        let screen = Screen::new(events, window)?;
        let painter = Painter::new(screen.tessellator.clone(), screen.format())?;
        self.editor.document.changes = vec![Change::Everything];
        self.editor.view.size = screen.size().unwrap_or(WINDOW);
        self.graphics = Some((screen, painter));
        self.request_frame();
        Ok(())
    }

    fn request_frame(&self) {
        if let Some((screen, _)) = &self.graphics {
            screen.window.request_redraw();
        }
    }

    fn redraw(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let (Some((screen, painter)), editor) = (&mut self.graphics, &mut self.editor) else {
            return Ok(());
        };
        if let Some(reason) = screen.lost_because() {
            editor.message = format!("the GPU was lost and has been reopened. {reason}");
            let window = screen.window.clone();
            return self.connect(events, window);
        }
        let Some(size) = screen.size().filter(|_| !self.hidden) else {
            return Ok(());
        };
        let Some(frame) = screen.next_frame(size)? else {
            events.set_control_flow(ControlFlow::WaitUntil(Instant::now() + RETRY));
            return Ok(());
        };
        editor.view.size = size;
        let camera = editor.view.camera()?;
        let updated = painter.update(&mut editor.document);
        let painted = updated.and_then(|()| painter.paint(&frame.texture, editor, &camera));
        let is_rough = painted.as_ref().is_ok_and(|drawn| !drawn.is_settled);
        let trouble = painted.as_ref().err().map(ToString::to_string);
        if trouble.is_some() {
            painter.clear(&frame.texture);
        }
        let mut marks = Marks::new(camera, editor.scale);
        overlay::draw(&mut marks, editor);
        let statistics = painted.unwrap_or_default();
        let message = trouble.as_ref().or(statistics.caveat.as_ref());
        let message = message.unwrap_or(&editor.message);
        panel::draw(&mut marks, &self.font, editor, &statistics, message);
        painter.paint_marks(&frame.texture, &marks);
        screen.window.pre_present_notify();
        screen.tessellator.queue().present(frame);
        if is_rough || screen.lost_because().is_some() {
            screen.window.request_redraw();
        }
        Ok(())
    }

    /// Says whether the event calls for a new frame.
    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<bool> {
        let editor = &mut self.editor;
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::Resized(_) => {}
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => editor.scale = scale_factor,
            WindowEvent::Occluded(hidden) => self.hidden = hidden,
            WindowEvent::DroppedFile(path) => {
                editor.open(&path)?;
                if let Some((screen, _)) = &self.graphics {
                    screen.window.set_title(&title(editor));
                }
            }
            WindowEvent::MouseInput { state, button, .. } if state.is_pressed() => {
                editor.press(button != MouseButton::Left || self.shift)?;
            }
            WindowEvent::MouseInput { .. } | WindowEvent::Focused(false) => {
                editor.release();
                return Ok(false);
            }
            WindowEvent::CursorMoved { position, .. } => {
                editor.move_cursor(position.into())?;
                return Ok(editor.is_dragging());
            }
            WindowEvent::MouseWheel { delta, .. } => editor.zoom(NOTCH.powf(match delta {
                MouseScrollDelta::LineDelta(_, notches) => notches.into(),
                MouseScrollDelta::PixelDelta(travel) => travel.y / (40.0 * editor.scale),
            }))?,
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                editor.zoom(delta.exp())?
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.shift = modifiers.state().shift_key();
                return Ok(false);
            }
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } if event.state.is_pressed() => {
                self.press_key(events, &event.logical_key, event.repeat)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn press_key(&mut self, events: &ActiveEventLoop, key: &Key, repeat: bool) -> Result<()> {
        let editor = &mut self.editor;
        let hundredths = (editor.t * 100.0).round();
        match key {
            Key::Named(NamedKey::ArrowLeft) => editor.scrub((hundredths - 1.0) / 100.0),
            Key::Named(NamedKey::ArrowRight) => editor.scrub((hundredths + 1.0) / 100.0),
            Key::Named(NamedKey::Escape) => editor.deselect(),
            Key::Character(text) if !repeat => {
                editor.message.clear();
                match (text.to_lowercase().as_str(), &mut self.graphics) {
                    ("q", _) => events.exit(),
                    ("j", _) => editor.message = format!("saved {}", save::curves(editor)?),
                    ("i", Some((_, painter))) => {
                        editor.message = format!("saved {}", save::picture(painter, editor)?)
                    }
                    (other, _) => editor.key(other)?,
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn exit_on_error(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if let Err(error) = result {
            self.failure = Some(error);
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.graphics.is_none() {
            let result = self.open_window(events);
            self.exit_on_error(events, result);
        }
        self.request_frame();
    }

    fn suspended(&mut self, _: &ActiveEventLoop) {
        if let Some((screen, _)) = &mut self.graphics {
            screen.drop_surface();
        }
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let StartCause::ResumeTimeReached { .. } = cause {
            events.set_control_flow(ControlFlow::Wait);
            self.request_frame();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if events.exiting() {
            return;
        }
        if event == WindowEvent::RedrawRequested {
            let result = self.redraw(events);
            return self.exit_on_error(events, result);
        }
        let changed = self.handle(events, event).unwrap_or_else(|error| {
            eprintln!("viewer: {error}");
            self.editor.message = error.to_string();
            true
        });
        if changed {
            self.request_frame();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // A surface must go before the connection to the display does.
        self.graphics = None;
    }
}

fn title(editor: &Editor) -> String {
    format!("{} - casteljau viewer", editor.document.name)
}
