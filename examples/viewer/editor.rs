//! What the mouse and keys do.

use std::path::Path;

use crate::Result;
use crate::document::{Document, Edit, Segment, has_surfaces};
use crate::panel::Layout;
use crate::pick::{self, Handle};
use crate::view::View;

/// How near to a handle or curve a click must be, in logical pixels.
const REACH: f64 = 9.0;
/// With more segments than this, all control polygons at once would hide the picture.
const UNCLUTTERED: usize = 100;

/// What is drawn besides the geometry.
#[derive(Clone, Copy, Default)]
pub struct Shown {
    pub polygons: bool,
    pub hulls: bool,
    pub vertices: bool,
    pub wireframe: bool,
    pub construction: bool,
    pub keys: bool,
}

#[derive(Clone, Copy)]
enum Drag {
    Pan,
    Orbit,
    Scrub,
    /// A handle, and where its point is now.
    Point(Handle, [f64; 3]),
}

pub struct Editor {
    pub document: Document,
    pub view: View,
    pub shown: Shown,
    pub selected: Option<Segment>,
    /// The parameter of the construction and of a split.
    pub t: f64,
    /// In pixels.
    pub tolerance: f64,
    /// Physical pixels to a logical one.
    pub scale: f64,
    /// The outcome of the last command.
    pub message: String,
    cursor: [f64; 2],
    drag: Option<Drag>,
}

impl Editor {
    pub fn new(document: Document, size: [u32; 2], scale: f64) -> Self {
        let bare = document.model.scene.is_none() && !has_surfaces(&document.model);
        let polygons = bare && document.segments().count() <= UNCLUTTERED;
        let selected = document.segments().next().filter(|_| polygons);
        Self {
            view: View::framing(&document, size, Layout::new(size, scale).keys_width()),
            shown: Shown {
                polygons,
                construction: true,
                keys: true,
                ..Shown::default()
            },
            selected,
            t: 0.4,
            tolerance: 0.25,
            scale,
            message: document.model.warnings.first().cloned().unwrap_or_default(),
            document,
            cursor: [0.0; 2],
            drag: None,
        }
    }

    pub fn open(&mut self, path: &Path) -> Result<()> {
        let opened = Self::new(Document::open(path)?, self.view.size, self.scale);
        *self = Self {
            cursor: self.cursor,
            ..opened
        };
        Ok(())
    }

    pub fn layout(&self) -> Layout {
        Layout::new(self.view.size, self.scale)
    }

    /// The curves whose control points show, the selected one first.
    pub fn outlined(&self) -> impl Iterator<Item = Segment> {
        let all = self.shown.polygons.then(|| self.document.segments());
        let others = all
            .into_iter()
            .flatten()
            .filter(|&segment| Some(segment) != self.selected);
        self.selected.into_iter().chain(others)
    }

    pub fn press(&mut self, pans: bool) -> Result<()> {
        let (camera, reach) = (self.view.camera()?, REACH * self.scale);
        self.message.clear();
        self.drag = Some(if pans {
            Drag::Pan
        } else if self.selected.is_some() && self.layout().is_on_slider(self.cursor) {
            self.scrub(self.layout().slider_value(self.cursor));
            Drag::Scrub
        } else if let Some((handle, point)) =
            pick::handle(self.handles(), &camera, self.cursor, reach)
        {
            if let Handle::Curve(segment, _) = handle {
                self.selected = Some(segment);
            }
            Drag::Point(handle, point)
        } else {
            let under = pick::curve(&self.document, &camera, self.cursor, reach);
            self.selected = under.map(|(segment, _)| segment).or(self.selected);
            Drag::Orbit
        });
        Ok(())
    }

    pub fn release(&mut self) {
        self.drag = None;
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    pub fn move_cursor(&mut self, cursor: [f64; 2]) -> Result<()> {
        let step = [0, 1].map(|axis| cursor[axis] - self.cursor[axis]);
        self.cursor = cursor;
        match self.drag {
            Some(Drag::Pan) => self.view.pan(step),
            Some(Drag::Orbit) => self.view.orbit(step),
            Some(Drag::Scrub) => self.scrub(self.layout().slider_value(cursor)),
            Some(Drag::Point(handle, from)) => {
                let to = self.view.shifted(from, step);
                match handle {
                    Handle::Curve(segment, point) => {
                        self.document.edit(segment, Edit::Move { point, to })?
                    }
                    Handle::Patch => self.document.move_patch_point(from, to)?,
                }
                self.drag = Some(Drag::Point(handle, to));
            }
            None => {}
        }
        Ok(())
    }

    pub fn zoom(&mut self, factor: f64) -> Result<()> {
        // The point being dragged would no longer be under the cursor.
        self.release();
        let (document, camera) = (&self.document, self.view.camera()?);
        let anchor = || {
            let on_curve = pick::curve(document, &camera, self.cursor, 4.0 * REACH * self.scale);
            let on_curve = on_curve.map(|(segment, t)| document.curve(segment).point(t));
            pick::surface(document, &camera, self.cursor).or(on_curve)
        };
        let anchor = document.spatial.then(anchor).flatten();
        self.view.zoom_at(self.cursor, factor, anchor);
        Ok(())
    }

    pub fn scrub(&mut self, t: f64) {
        self.t = t.clamp(0.0, 1.0);
        self.shown.construction = true;
    }

    pub fn deselect(&mut self) {
        self.release();
        self.selected = None;
    }

    pub fn key(&mut self, key: &str) -> Result<()> {
        match key {
            "p" => self.shown.polygons ^= true,
            "h" => self.shown.hulls ^= true,
            "v" => self.shown.vertices ^= true,
            "w" => self.shown.wireframe ^= true,
            "c" => self.shown.construction ^= true,
            "k" => self.shown.keys ^= true,
            "+" | "=" => self.tolerance = (self.tolerance * 2.0).min(64.0),
            "-" => self.tolerance = (self.tolerance / 2.0).max(1.0 / 64.0),
            "f" => {
                let inset = if self.shown.keys {
                    self.layout().keys_width()
                } else {
                    0.0
                };
                self.view = View::framing(&self.document, self.view.size, inset);
            }
            "s" if self.t == 0.0 || self.t == 1.0 => {
                return Err("t is at an end, so there is nothing to split".into());
            }
            "s" => self.edit_selected(Edit::Split(self.t))?,
            "e" => self.edit_selected(Edit::Elevate)?,
            _ => {}
        }
        Ok(())
    }

    fn edit_selected(&mut self, edit: Edit) -> Result<()> {
        self.release();
        self.document.edit(
            self.selected.ok_or("click a curve to select it first")?,
            edit,
        )
    }

    fn handles(&self) -> impl Iterator<Item = (Handle, [f64; 3])> {
        let of_curves = self.outlined().flat_map(|segment| {
            let points = self.document.curve(segment).points().enumerate();
            points.map(move |(index, point)| (Handle::Curve(segment, index), point))
        });
        let patches = self
            .document
            .model
            .patches
            .iter()
            .filter(|_| self.shown.polygons);
        of_curves.chain(
            patches
                .flat_map(|patch| patch.rows().concat())
                .map(|point| (Handle::Patch, point)),
        )
    }
}
