//! The list of keys, the figures, and the slider for `t`.

use casteljau::scene::Color;

use crate::editor::Editor;
use crate::font::{ADVANCE, Font};
use crate::overlay::{AMBER, GREY, Marks};
use crate::painter::Statistics;

const TEXT: Color = Color::rgb8(40, 44, 54);
const KEY: Color = Color::rgb8(0, 112, 120);
const PAPER: Color = Color::rgb8(238, 240, 244);
/// Logical pixels to a unit of the font.
const TYPE_SIZE: f64 = 1.3;
const LINE_HEIGHT: f64 = 18.0;
const STRIP_HEIGHT: f64 = 24.0;
const MARGIN: f64 = 16.0;
const KEY_COLUMNS: usize = 13;
const COLUMNS: usize = 32;

/// Where things are in a window of some size, in physical pixels.
#[derive(Clone, Copy)]
pub struct Layout {
    size: [f64; 2],
    scale: f64,
}

impl Layout {
    pub fn new(size: [u32; 2], scale: f64) -> Self {
        let size = size.map(f64::from);
        Self { size, scale }
    }

    pub fn keys_width(self) -> f64 {
        self.column(COLUMNS)
    }

    pub fn is_on_slider(self, [x, y]: [f64; 2]) -> bool {
        let ([left, level], [right, _], reach) =
            (self.slider(0.0), self.slider(1.0), 10.0 * self.scale);
        (y - level).abs() <= reach && (left - reach..=right + reach).contains(&x)
    }

    pub fn slider_value(self, [x, _]: [f64; 2]) -> f64 {
        (x - self.slider(0.0)[0]) / (self.slider(1.0)[0] - self.slider(0.0)[0])
    }

    fn slider(self, t: f64) -> [f64; 2] {
        [
            (1.0 - t) * self.column(10) + t * self.keys_width(),
            self.row_from_bottom(1),
        ]
    }

    fn column(self, column: usize) -> f64 {
        (MARGIN + column as f64 * ADVANCE * TYPE_SIZE) * self.scale
    }

    fn row(self, row: usize) -> f64 {
        ((MARGIN + row as f64 * LINE_HEIGHT) * self.scale).round()
    }

    fn row_from_bottom(self, row: usize) -> f64 {
        self.size[1] - self.row(row)
    }
}

struct Writer<'a> {
    marks: &'a mut Marks,
    font: &'a Font,
    layout: Layout,
}

impl Writer<'_> {
    /// Clears a strip, so that text can be read over any picture.
    fn strip(&mut self, y: f64, columns: usize) {
        let [from, to] = [0, columns].map(|column| [self.layout.column(column), y]);
        self.marks.line(from, to, PAPER, STRIP_HEIGHT);
    }

    /// Clears the top rows, with straight sides.
    fn sheet(&mut self, rows: usize, columns: usize) {
        (0..rows).for_each(|row| self.strip(self.layout.row(row), columns));
        for x in [0, columns].map(|column| self.layout.column(column)) {
            let [from, to] = [0, rows - 1].map(|row| [x, self.layout.row(row)]);
            self.marks.line(from, to, PAPER, STRIP_HEIGHT);
        }
    }

    fn text(&mut self, column: usize, y: f64, text: &str, color: Color) {
        let (x, size) = (self.layout.column(column), TYPE_SIZE * self.layout.scale);
        for stroke in self.font.strokes(text) {
            let [from, to] = stroke.map(|[dx, dy]| [x + dx * size, y + (dy - 4.0) * size]);
            self.marks.line(from, to, color, 1.0);
        }
    }
}

pub fn draw(
    marks: &mut Marks,
    font: &Font,
    editor: &Editor,
    statistics: &Statistics,
    message: &str,
) {
    let layout = editor.layout();
    let mut writer = Writer {
        marks,
        font,
        layout,
    };
    let keys = keys(editor);
    let keys = if editor.shown.keys {
        &keys[..]
    } else {
        &keys[keys.len() - 2..][..1]
    };
    let columns = if editor.shown.keys {
        COLUMNS
    } else {
        KEY_COLUMNS + 9
    };
    writer.sheet(keys.len(), columns);
    for (row, &(key, action, on)) in keys.iter().enumerate() {
        writer.text(0, layout.row(row), key, KEY);
        writer.text(KEY_COLUMNS, layout.row(row), action, TEXT);
        if on {
            writer
                .marks
                .dot([layout.column(KEY_COLUMNS - 1), layout.row(row)], KEY, 6.0);
        }
    }

    let figures = figures(editor, statistics);
    let lines = [(0, figures.as_str(), TEXT), (2, message, KEY)];
    for (row, text, _) in lines.iter().filter(|line| !line.1.is_empty()) {
        writer.strip(layout.row_from_bottom(*row), text.chars().count());
    }
    if editor.selected.is_some() {
        writer.strip(layout.row_from_bottom(1), COLUMNS);
        writer.text(
            0,
            layout.row_from_bottom(1),
            &format!("t = {:.2}", editor.t),
            TEXT,
        );
        writer
            .marks
            .line(layout.slider(0.0), layout.slider(1.0), GREY, 2.0);
        writer.marks.dot(layout.slider(editor.t), AMBER, 12.0);
    }
    for (row, text, color) in lines {
        writer.text(0, layout.row_from_bottom(row), text, color);
    }
}

/// Each key, what it does, and whether that is on.
fn keys(editor: &Editor) -> [(&'static str, &'static str, bool); 20] {
    let shown = editor.shown;
    [
        (
            "drag",
            if editor.document.spatial {
                "move point or orbit"
            } else {
                "move point or pan"
            },
            false,
        ),
        ("right drag", "pan", false),
        ("wheel", "zoom at the cursor", false),
        ("click", "select a curve", false),
        ("Esc", "select none", false),
        ("Left Right", "scrub t", false),
        ("S", "split at t", false),
        ("E", "elevate the degree", false),
        ("C", "construction", shown.construction),
        ("P", "control polygons", shown.polygons),
        ("H", "convex hulls", shown.hulls),
        ("V", "vertices", shown.vertices),
        ("W", "wireframe", shown.wireframe),
        ("+ -", "tolerance", false),
        ("F", "frame everything", false),
        ("I", "save image as PNG", false),
        ("J", "save curves as JSON", false),
        ("drop a file", "open it", false),
        ("K", "show keys", false),
        ("Q", "quit", false),
    ]
}

fn figures(editor: &Editor, &Statistics { vertices, time, .. }: &Statistics) -> String {
    let (zoom, milliseconds) = (editor.view.zoom(), time.as_secs_f64() * 1e3);
    let zoom = if (0.1..1e3).contains(&zoom) {
        format!("{zoom:.1}")
    } else {
        format!("{zoom:.1e}")
    };
    let selection = editor.selected.map_or(String::new(), |segment| {
        let curve = editor.document.curve(segment);
        let kind = if curve.is_rational() {
            "rational, "
        } else {
            ""
        };
        format!("   {kind}degree {}", curve.degree())
    });
    let tolerance = editor.tolerance;
    format!(
        "tolerance {tolerance} px   {vertices} vertices   {milliseconds:.1} ms   zoom {zoom}{selection}"
    )
}
