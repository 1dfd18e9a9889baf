//! The system's fonts, loaded when the first text asks for one.

use usvg::fontdb::{Database, Family};
use usvg::{Font, FontData, FontKey, FontResolver, FontdbResolver};

use super::omissions::Omissions;

const SERIF: &[&str] = &[
    "Times New Roman",
    "Liberation Serif",
    "Noto Serif",
    "DejaVu Serif",
];
const SANS_SERIF: &[&str] = &[
    "Arial",
    "Helvetica",
    "Liberation Sans",
    "Noto Sans",
    "DejaVu Sans",
];
const MONOSPACE: &[&str] = &[
    "Courier New",
    "Liberation Mono",
    "Noto Sans Mono",
    "DejaVu Sans Mono",
];

/// usvg's font lookup, with a warning where it finds nothing.
pub(super) struct Fonts<'a> {
    system: FontdbResolver,
    omissions: &'a Omissions,
}

impl<'a> Fonts<'a> {
    pub fn new(omissions: &'a Omissions) -> Self {
        let system = FontdbResolver::new(load_system_fonts);
        Self { system, omissions }
    }
}

impl FontResolver for Fonts<'_> {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        self.system.select_font(font).or_else(|| {
            let message = || "text is left out: no font is installed".to_owned();
            self.omissions.note("text", message);
            None
        })
    }

    fn select_fallback(&self, letter: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        self.system.select_fallback(letter, font, used).or_else(|| {
            let code = u32::from(letter);
            let message = || format!("text is incomplete: no installed font has U+{code:04X}");
            self.omissions.note("text", message);
            None
        })
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.system.load(key)
    }
}

/// The generic families default to fonts that many systems lack, and text in them would vanish.
fn load_system_fonts() -> Database {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    let names = || {
        fonts
            .faces()
            .flat_map(|face| &face.families)
            .map(|(name, _)| name)
    };
    let installed = |generic: Family<'_>, usual: &[&str]| {
        let mut wanted = usual.iter().copied().chain([fonts.family_name(&generic)]);
        let found = wanted.find_map(|wanted| names().find(|name| *name == wanted));
        found.or_else(|| names().min()).cloned().unwrap_or_default()
    };
    let serif = installed(Family::Serif, SERIF);
    let sans_serif = installed(Family::SansSerif, SANS_SERIF);
    let monospace = installed(Family::Monospace, MONOSPACE);
    fonts.set_serif_family(serif);
    fonts.set_sans_serif_family(sans_serif);
    fonts.set_monospace_family(monospace);
    fonts
}
