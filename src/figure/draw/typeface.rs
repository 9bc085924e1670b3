//! An installed font that the user chose in place of the embedded one.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use resvg::usvg::fontdb::{Database, FaceInfo, Family, Query};
use rustybuzz::ttf_parser::Face;

use super::font::with_system_fonts;
use crate::error::{Error, Result, invalid};
use crate::text::{nearest, quoted, some_of};

/// Free fonts with the same widths as those that journals ask for.
const LOOKALIKES: [(&str, &[&str]); 3] = [
    ("arial", &["Liberation Sans", "Arimo"]),
    ("helvetica", &["Nimbus Sans", "Liberation Sans", "Arimo"]),
    ("times new roman", &["Liberation Serif", "Tinos"]),
];

pub(super) struct Typeface {
    pub family: String,
    /// Regular, bold, italic and so on.
    pub faces: Vec<FaceInfo>,
    /// Of the regular face, in multiples of the size.
    pub advances: HashMap<char, f64>,
}

thread_local! {
    /// Every step of a layout measures text, and a layout stays on one thread.
    static IN_USE: RefCell<Option<Typeface>> = const { RefCell::new(None) };
}

/// Until it is dropped, text on this thread is measured and set in a chosen font.
pub(super) struct InUse;

impl Drop for InUse {
    fn drop(&mut self) {
        IN_USE.set(None);
    }
}

fn advances(data: &[u8], index: u32) -> Option<HashMap<char, f64>> {
    let face = Face::parse(data, index).ok()?;
    let mut letters: Vec<char> = Vec::new();
    for table in face.tables().cmap?.subtables.into_iter().filter(|table| table.is_unicode()) {
        table.codepoints(|code| letters.extend(char::from_u32(code)));
    }
    let advance = |letter: char| {
        let units = face.glyph_hor_advance(face.glyph_index(letter)?)?;
        Some((letter, f64::from(units) / f64::from(face.units_per_em())))
    };
    Some(letters.into_iter().filter_map(advance).collect())
}

fn not_installed(wanted: &str, families: &BTreeSet<&str>) -> Error {
    let alike = LOOKALIKES.iter().filter(|(name, _)| wanted.eq_ignore_ascii_case(name)).flat_map(|(_, free)| *free);
    let advice = match alike.into_iter().find(|name| families.contains(*name)) {
        Some(name) => format!("{} is, and has the same widths", quoted(name)),
        None if families.is_empty() => "this system has no fonts".to_owned(),
        None => {
            let near =
                nearest(wanted, families.iter().copied()).map(|name| format!("the nearest is {}, of ", quoted(name)));
            format!("{}{}", near.unwrap_or("those that are: ".to_owned()), some_of(families))
        }
    };
    invalid!("--font {} is not installed; {advice}", quoted(wanted))
}

impl Typeface {
    pub fn named(wanted: &str) -> Result<Self> {
        with_system_fonts(|fonts| Self::among(fonts, wanted.trim()))
    }

    fn among(fonts: &Database, wanted: &str) -> Result<Self> {
        let families: BTreeSet<&str> = fonts.faces().flat_map(|face| &face.families).map(|(name, _)| &**name).collect();
        let family = families.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        let family = *family.ok_or_else(|| not_installed(wanted, &families))?;
        let regular = fonts.query(&Query { families: &[Family::Name(family)], ..Query::default() });
        let advances = regular.and_then(|id| fonts.with_face_data(id, advances)).flatten();
        let advances = advances.filter(|advances| advances.contains_key(&'a'));
        Ok(Self {
            family: family.to_owned(),
            faces: fonts.faces().filter(|face| face.families.iter().any(|(name, _)| name == family)).cloned().collect(),
            advances: advances
                .ok_or_else(|| invalid!("--font {} has no Latin letters that can be read", quoted(family)))?,
        })
    }

    pub fn put_in_use(self) -> InUse {
        IN_USE.set(Some(self));
        InUse
    }

    /// `None` while the embedded font is in use.
    pub fn ask<T>(question: impl FnOnce(&Self) -> T) -> Option<T> {
        IN_USE.with_borrow(|typeface| typeface.as_ref().map(question))
    }
}
