//! Reads a file as people save it: as UTF-8 or UTF-16, with or without a byte-order mark.

use crate::failure::{Failure, Outcome};
use crate::output::printable;
use std::io::Read;
use std::path::Path;

#[derive(Clone)]
pub struct TextFile {
    pub name: String,
    pub text: String,
}

impl TextFile {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Outcome<Self> {
        let mut bytes = Vec::new();
        let name;
        let read = if path.as_os_str() == "-" {
            name = "<stdin>".to_owned();
            std::io::stdin().read_to_end(&mut bytes)
        } else {
            name = printable(&path.to_string_lossy());
            std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
        };
        read.map_err(|error| Failure::WrongCall(format!("cannot read {name}: {error}")))?;
        let text = decode(bytes)
            .map_err(|reason| Failure::Faulty(format!("{name} {reason}: save it as UTF-8")))?;
        Ok(Self {
            text: text
                .strip_prefix('\u{feff}')
                .map(str::to_owned)
                .unwrap_or(text),
            name,
        })
    }

    /// With each line ended by `\n` alone, as rustc reads a source file.
    pub fn with_unix_lines(&self) -> Self {
        Self {
            name: self.name.clone(),
            text: self.text.replace("\r\n", "\n"),
        }
    }

    /// The same, and a carriage return alone ends a line too.
    pub fn with_any_lines(&self) -> Self {
        let mut file = self.with_unix_lines();
        file.text = file.text.replace('\r', "\n");
        file
    }
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros = |half: usize| {
        bytes
            .iter()
            .skip(half)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let is_high_half = |half: usize| {
        bytes.len().is_multiple_of(2)
            && zeros(half) * 4 > bytes.len()
            && zeros(1 - half) * 8 < bytes.len()
    };
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("is UTF-32, by the mark on line 1".to_owned()),
        [0xFF, 0xFE, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(&bytes, u16::from_be_bytes),
        [_, _, _, ..] if is_high_half(1) => utf16(&bytes, u16::from_le_bytes),
        [_, _, _, ..] if is_high_half(0) => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let line = 1 + good.iter().filter(|&&byte| byte == b'\n').count();
            format!(
                "is not UTF-8 or UTF-16, but perhaps Windows-1252 or another code page (byte {:#04X} on line {line})",
                bad[0]
            )
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    let is_whole = char::decode_utf16(pairs.iter().copied().map(unit))
        .all(|c| c.map(|c| text.push(c)).is_ok());
    match is_whole && odd.is_empty() {
        true => Ok(text),
        false => Err(format!(
            "is broken UTF-16 on line {}",
            1 + text.matches('\n').count()
        )),
    }
}
