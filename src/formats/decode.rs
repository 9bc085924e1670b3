//! From bytes to text with plain line ends.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::foreign;
use super::notes::{Notes, Risk};
use crate::disk::read_bytes;
use crate::error::{Result, invalid, require};
use crate::text::quoted;

/// The text of a file, in whatever encoding it has.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    decode(&read_bytes(path)?, None, &mut Notes::default())
}

/// A byte-order mark comes first, then the user's choice, then what the bytes suggest.
pub(super) fn decode(bytes: &[u8], label: Option<&str>, notes: &mut Notes) -> Result<String> {
    foreign::check_signature(bytes)?;
    let utf32 = bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff");
    require!(!utf32, "the file is in UTF-32; save it as UTF-8");
    let named = |label: &str| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| invalid!("--encoding {} is unknown; try windows-1252", quoted(label)))
    };
    let chosen = label.map(named).transpose()?;
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (chosen.unwrap_or_else(|| guess(bytes, notes)), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).ok_or_else(|| {
        let text = encoding.decode_without_bom_handling(bytes).0;
        let line = line_at(&text, text.find('\u{fffd}').unwrap_or(0));
        invalid!(
            "line {line} is not valid {}: the file is binary or damaged, or needs another --encoding",
            encoding.name()
        )
    })?;
    // DOS programs end a file with Ctrl-Z, and may pad it after that.
    let is_padding =
        |rest: &str| rest.chars().all(|letter| letter.is_whitespace() || letter.is_control() || ",;".contains(letter));
    let text = text.split_once('\u{1a}').filter(|(_, rest)| is_padding(rest)).map_or(&*text, |(text, _)| text);
    let text = text.trim_start_matches('\u{feff}');
    let binary = text.bytes().position(|byte| byte < 0x20 && !matches!(byte, b'\t' | b'\n' | b'\r' | 0x0b | 0x0c));
    if let Some(place) = binary {
        return Err(invalid!(
            "this is no food web: the file is binary, not text, and line {} holds a control character",
            line_at(text, place)
        ));
    }
    require!(!text.trim().is_empty(), "the file is empty");
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

/// The line, from 1, of a byte of the text.
pub(super) fn line_at(text: &str, place: usize) -> usize {
    1 + text.bytes().take(place).filter(|&byte| byte == b'\n').count()
}

fn guess(bytes: &[u8], notes: &mut Notes) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(0).abs_diff(zeros(1)) * 8 > head.len() {
        return if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE };
    }
    let Err(fault) = std::str::from_utf8(bytes) else { return UTF_8 };
    // Text that is UTF-8 but for a few bytes is damaged, and would only be garbled by a code page.
    let (mut whole, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        whole += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        broken += chunk.invalid().len();
    }
    if whole > broken {
        return UTF_8;
    }
    let declared = String::from_utf8_lossy(head).strip_prefix("<?xml").and_then(|rest| {
        let label = rest.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
        Encoding::for_label(label.as_bytes())
    });
    declared.unwrap_or_else(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let sample = &bytes[fault.valid_up_to().saturating_sub(64)..];
        detector.feed(&sample[..sample.len().min(1 << 18)], sample.len() <= 1 << 18);
        let encoding = detector.guess(None, Utf8Detection::Deny);
        let text =
            format!("the text is not UTF-8 and is read as {}; if names look wrong, set --encoding", encoding.name());
        notes.add(Risk::Rule, text);
        encoding
    })
}
