//! The font that is built in, and the system's fonts for the scripts that it lacks.

use std::sync::{Arc, LazyLock};

use epaint_default_fonts::UBUNTU_LIGHT;
use resvg::usvg::{
    Font, FontData, FontKey, FontResolver,
    fontdb::{Database, Style},
};
use ttf_parser::Face;

/// What an SVG asks its viewer for.
pub(super) const FAMILIES: &str = "Ubuntu, 'Helvetica Neue', Helvetica, Arial, sans-serif";

static OWN: LazyLock<Option<Face>> = LazyLock::new(|| Face::parse(UBUNTU_LIGHT, 0).ok());

static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

/// A letter's width in font sizes, if the face has it.
fn advance(face: &Face, letter: char) -> Option<f64> {
    Some(f64::from(face.glyph_hor_advance(face.glyph_index(letter)?)?) / f64::from(face.units_per_em()))
}

fn own_advance(letter: char) -> Option<f64> {
    advance(OWN.as_ref()?, letter)
}

/// The width of `text` in font sizes, taking each letter that the built-in font lacks as a square.
pub(super) fn width(text: &str) -> f64 {
    text.chars().map(|letter| own_advance(letter).unwrap_or(1.0)).sum()
}

/// Font files, the built-in one first.
pub(super) struct Fonts(pub Vec<FontData>);

impl Fonts {
    /// The built-in font, then those of the system's that it takes to write `text`.
    pub fn covering(text: &str) -> Self {
        let mut fonts = vec![FontData { data: Arc::new(UBUNTU_LIGHT), index: 0 }];
        let mut missing: Vec<char> = text.chars().filter(|&letter| own_advance(letter).is_none()).collect();
        let mut faces: Vec<_> = if missing.is_empty() { Vec::new() } else { SYSTEM.faces().collect() };
        // The plainest first, and in an order that does not depend on the disk's.
        faces.sort_by_key(|face| {
            let (name, is_slanted) = (&face.post_script_name, face.style != Style::Normal);
            (is_slanted, face.weight.0.abs_diff(400), face.monospaced, !name.contains("Sans"), name.len(), name)
        });
        for face in faces {
            let count = missing.len();
            let useful = |data: &[u8], index: u32| {
                let has_outlines = |face: &Face| face.tables().glyf.is_some() || face.tables().cff.is_some();
                let face = Face::parse(data, index).ok().filter(has_outlines)?;
                missing.retain(|&letter| advance(&face, letter).is_none());
                (missing.len() < count).then(|| FontData { data: Arc::new(data.to_vec()), index })
            };
            if count > 0 {
                fonts.extend(SYSTEM.with_face_data(face.id, useful).flatten());
            }
        }
        Self(fonts)
    }

    fn faces(&self) -> Vec<Option<Face<'_>>> {
        self.0.iter().map(|font| Face::parse((*font.data).as_ref(), font.index).ok()).collect()
    }

    /// `text` in stretches of one font, each with that font's place and its width in font sizes.
    pub fn runs(&self, text: &str) -> Vec<(usize, String, f64)> {
        let (faces, mut runs) = (self.faces(), Vec::<(usize, String, f64)>::new());
        for letter in text.chars() {
            // A space stays with its word, so that a phrase written right to left is shaped whole.
            let current = runs.last().map(|run| run.0).filter(|_| letter == ' ');
            let mut fonts = current.into_iter().chain(0..faces.len());
            let found = fonts.find_map(|font| Some((font, advance(faces[font].as_ref()?, letter)?)));
            let (font, width) = found.unwrap_or((0, 0.5));
            match runs.last_mut().filter(|run| run.0 == font) {
                Some(run) => {
                    run.1.push(letter);
                    run.2 += width;
                }
                None => runs.push((font, letter.into(), width)),
            }
        }
        runs
    }
}

impl FontResolver for Fonts {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, letter: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        let has_letter = |face: &Option<Face>| face.as_ref().is_some_and(|face| advance(face, letter).is_some());
        self.faces().iter().position(has_letter).map(|font| FontKey(font as u64))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.0.get(key.0 as usize).cloned()
    }
}
