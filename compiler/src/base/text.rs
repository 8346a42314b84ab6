//! Decodes a file as people save it: as UTF-8 or UTF-16, with or without a byte-order mark.

/// Decodes a file, and drops its byte-order mark. The error is the rest of a sentence that starts with the file's name.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let mut text = by_encoding(bytes).map_err(|reason| format!("{reason}: save it as UTF-8"))?;
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(text)
}

/// The text with each line ended by `\n` alone.
pub fn with_unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn by_encoding(bytes: Vec<u8>) -> Result<String, String> {
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros = |half: usize| {
        let halves = bytes.iter().skip(half).step_by(2);
        halves.filter(|&&byte| byte == 0).count()
    };
    let is_high_half = |half: usize| {
        bytes.len().is_multiple_of(2)
            && zeros(half) * 4 > bytes.len()
            && zeros(1 - half) * 8 < bytes.len()
    };
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Err("is UTF-32, by the mark on line 1".to_owned())
        }
        [0xFF, 0xFE, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(&bytes, u16::from_be_bytes),
        [_, _, _, ..] if is_high_half(1) => utf16(&bytes, u16::from_le_bytes),
        [_, _, _, ..] if is_high_half(0) => utf16(&bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: Vec<u8>) -> Result<String, String> {
    String::from_utf8(bytes).map_err(|error| {
        let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        format!(
            "is not UTF-8 or UTF-16, but perhaps Windows-1252 or another code page \
             (byte {:#04X} on line {})",
            bad[0],
            last_line(&String::from_utf8_lossy(good))
        )
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    let is_whole = char::decode_utf16(pairs.iter().copied().map(unit))
        .all(|c| c.map(|c| text.push(c)).is_ok());
    match is_whole && odd.is_empty() {
        true => Ok(text),
        false => Err(format!("is broken UTF-16 on line {}", last_line(&text))),
    }
}

fn last_line(text: &str) -> usize {
    1 + with_unix_lines(text).matches('\n').count()
}

/// The text with control characters as escapes, so that they cannot steer a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        match c.is_control() && c != '\n' && c != '\t' {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    shown
}
