//! The embedded font, the system's fonts for the scripts that it lacks, and the measuring of text.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use resvg::usvg::fontdb::{self, Database};
use rustybuzz::ttf_parser::{Face, Rect};

use super::typeface::Typeface;

const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// The distance between lines, as a multiple of the size. The letters themselves take [`LETTERS`].
pub(super) const LINE: f64 = 1.2;
pub(super) const LETTERS: f64 = 1.165;
/// Sets the word after it in italics. No text of a user's has control characters.
pub(super) const ITALIC: char = '\u{1}';

static REGULAR: LazyLock<Option<Face>> = LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).ok());

/// As an SVG names them, the most wanted first.
pub(super) fn families() -> String {
    let chosen = Typeface::ask(|chosen| format!("'{}', ", chosen.family.replace(['\'', '"', '<', '&', '\\'], "")));
    chosen.unwrap_or_default() + FAMILY
}

fn chosen_advance(letter: char) -> Option<f64> {
    Typeface::ask(|chosen| chosen.advances.get(&letter).copied()).flatten()
}

/// In multiples of the size; `None` if neither a chosen font nor the embedded one has the letter.
fn advance(letter: char) -> Option<f64> {
    chosen_advance(letter).or_else(|| {
        let face = REGULAR.as_ref()?;
        Some(f64::from(face.glyph_hor_advance(face.glyph_index(letter)?)?) / f64::from(face.units_per_em()))
    })
}

/// Whether a font is chosen, and the letter must come from another.
fn is_borrowed(letter: char) -> bool {
    !letter.is_control() && Typeface::ask(|chosen| !chosen.advances.contains_key(&letter)).unwrap_or(false)
}

pub(super) fn italic(text: &str) -> String {
    text.split_whitespace().map(|word| format!("{ITALIC}{word}")).collect::<Vec<_>>().join(" ")
}

pub(super) fn is_foreign(letter: char) -> bool {
    !letter.is_control() && advance(letter).is_none()
}

/// The system's fonts, which are read only once a letter needs them.
struct SystemFonts {
    all: Database,
    /// Those in use first, so that one script keeps one font; then plain ones without serifs.
    order: Vec<fontdb::ID>,
    by_letter: HashMap<char, Option<fontdb::ID>>,
}

impl SystemFonts {
    fn load() -> Self {
        use crate::sorting::Arrange;
        let mut all = Database::new();
        all.load_system_fonts();
        let mut faces: Vec<&fontdb::FaceInfo> = all.faces().collect();
        faces.arrange_by_key(|face| {
            let is_plain = face.style == fontdb::Style::Normal && face.stretch == fontdb::Stretch::Normal;
            let name = &face.post_script_name;
            (!is_plain, face.weight.0.abs_diff(400), face.monospaced, !name.contains("Sans"), name.clone())
        });
        Self { order: faces.iter().map(|face| face.id).collect(), all, by_letter: HashMap::new() }
    }

    fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        static FONTS: LazyLock<Mutex<SystemFonts>> = LazyLock::new(|| Mutex::new(SystemFonts::load()));
        work(&mut FONTS.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn font_of(&mut self, letter: char) -> Option<fontdb::ID> {
        let outline = |data: &[u8], index: u32| -> Option<Rect> {
            let face = Face::parse(data, index).ok()?;
            face.glyph_bounding_box(face.glyph_index(letter)?)
        };
        let Self { all, order, by_letter } = self;
        *by_letter.entry(letter).or_insert_with(|| {
            let place = order.iter().position(|&id| all.with_face_data(id, outline).flatten().is_some())?;
            order[..=place].rotate_right(1);
            Some(order[0])
        })
    }

    /// In multiples of the size. Letters of such scripts join and stack, so their own widths do not add up.
    fn width(&self, font: fontdb::ID, text: &str) -> Option<f64> {
        let shape = |data: &[u8], index: u32| {
            let face = rustybuzz::Face::from_slice(data, index)?;
            let mut letters = rustybuzz::UnicodeBuffer::new();
            letters.push_str(text);
            let glyphs = rustybuzz::shape(&face, &[], letters);
            let total: i32 = glyphs.glyph_positions().iter().map(|glyph| glyph.x_advance).sum();
            Some(f64::from(total) / f64::from(face.units_per_em()))
        };
        self.all.with_face_data(font, shape).flatten()
    }
}

pub(super) fn with_system_fonts<T>(work: impl FnOnce(&Database) -> T) -> T {
    SystemFonts::with(|fonts| work(&fonts.all))
}

/// The stretches of a text that each take one font, with their widths in multiples of the size.
pub(super) fn runs(text: &str) -> Vec<(&str, f64)> {
    let own = |text: &str| -> f64 {
        text.chars().filter(|&letter| letter != ITALIC).map(|letter| advance(letter).unwrap_or(1.0)).sum()
    };
    if !text.chars().any(|letter| is_foreign(letter) || is_borrowed(letter)) {
        return vec![(text, own(text))];
    }
    SystemFonts::with(|fonts| {
        let font_at = |(at, letter): (usize, char)| {
            (at, is_foreign(letter).then(|| fonts.font_of(letter)).flatten(), is_borrowed(letter))
        };
        let mut starts: Vec<(usize, Option<fontdb::ID>, bool)> = text.char_indices().map(font_at).collect();
        starts.dedup_by_key(|&mut (_, font, is_borrowed)| (font, is_borrowed));
        let ends = starts.iter().skip(1).map(|&(at, ..)| at).chain([text.len()]);
        let run = |(&(start, font, _), end): (&(usize, Option<fontdb::ID>, bool), usize)| {
            let run = &text[start..end];
            (run, font.and_then(|font| fonts.width(font, run)).unwrap_or_else(|| own(run)))
        };
        starts.iter().zip(ends).map(run).collect()
    })
}

/// Of the widest line.
pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    size * text.lines().map(|line| runs(line).iter().map(|&(_, width)| width).sum()).fold(0.0, f64::max)
}

pub(super) fn text_height(text: &str, size: f64) -> f64 {
    LINE * size * text.lines().count() as f64
}

/// The text, cut to fit the width.
pub(super) fn fitted(text: &str, size: f64, width: f64) -> String {
    if text_width(text, size) <= width {
        return text.to_owned();
    }
    let cut = |&end: &usize| format!("{}…", text[..end].trim_end());
    let ends: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
    let fitting = ends.partition_point(|end| text_width(&cut(end), size) <= width);
    ends.get(fitting.saturating_sub(1)).map(cut).unwrap_or_default()
}

/// The words, with those around a sign such as that in "P = 0.2" kept together where they fit.
fn unbroken(text: &str, fits: &dyn Fn(&str) -> bool) -> Vec<String> {
    const SIGNS: [char; 2] = ['=', '±'];
    let mut phrases: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        match phrases.last_mut() {
            Some(last) if (word.starts_with(SIGNS) || last.ends_with(SIGNS)) && fits(&format!("{last} {word}")) => {
                *last = format!("{last} {word}");
            }
            _ => phrases.push(word.to_owned()),
        }
    }
    phrases
}

/// With true minus signs before numbers.
pub(super) fn with_minus_signs(text: &str) -> String {
    let signed = |word: &str| match word.strip_prefix('-') {
        Some(number) if number.starts_with(|letter: char| letter.is_ascii_digit()) => format!("−{number}"),
        _ => word.to_owned(),
    };
    text.split(' ').map(signed).collect::<Vec<_>>().join(" ")
}

/// The text in lines no wider than `width`, with line breaks between them. What has no room in `most` lines is cut.
pub(super) fn wrapped(text: &str, size: f64, width: f64, most: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in unbroken(text, &|phrase| text_width(phrase, size) <= width) {
        let is_last = lines.len() >= most;
        match lines.last_mut() {
            Some(line) if is_last || text_width(&format!("{line} {word}"), size) <= width => {
                *line = format!("{line} {word}");
            }
            _ => lines.push(word),
        }
    }
    lines.iter().map(|line| fitted(line, size, width)).collect::<Vec<_>>().join("\n")
}

/// The fonts that draw these foreign letters and all others, and the letters that no font here has.
pub(super) fn fonts_for(foreign: &[char]) -> (Arc<Database>, Vec<char>) {
    static EMBEDDED: LazyLock<Arc<Database>> = LazyLock::new(|| {
        let mut fonts = Database::new();
        for data in [dejavu::sans::regular(), dejavu::sans::oblique(), dejavu::sans::bold()] {
            fonts.load_font_source(fontdb::Source::Binary(Arc::new(data)));
        }
        Arc::new(fonts)
    });
    let mut fonts = Arc::clone(&EMBEDDED);
    for face in Typeface::ask(|chosen| chosen.faces.clone()).into_iter().flatten() {
        Arc::make_mut(&mut fonts).push_face_info(face);
    }
    let mut lacking: Vec<char> = Vec::new();
    let mut added: Vec<fontdb::ID> = Vec::new();
    for &letter in foreign {
        match SystemFonts::with(|system| system.font_of(letter).and_then(|id| system.all.face(id).cloned())) {
            Some(face) if added.contains(&face.id) => {}
            Some(face) => {
                added.push(face.id);
                Arc::make_mut(&mut fonts).push_face_info(face);
            }
            None => lacking.push(letter),
        }
    }
    (fonts, lacking)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapped_text_keeps_to_its_width_and_says_where_it_is_cut() {
        let width = text_width("pike no longer", 10.0);
        assert_eq!(wrapped("pike no longer eating perch", 10.0, width, 2), "pike no longer\neating perch");
        assert_eq!(wrapped("pike no longer eating perch", 10.0, width, 1), "pike no long…");
        assert_eq!(fitted("Daphnia", 10.0, 0.0), "…");
    }
}
