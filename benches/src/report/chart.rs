//! Speeds as an SVG bar chart, with a panel for each input.

use super::speeds::Speeds;
use crate::parsers::{LEFTMOST, TUNED};

const MARGIN: usize = 16;
const LABEL_WIDTH: usize = 110;
const PANEL_WIDTH: usize = 190;
/// The rest of a panel is for the figure after the bar.
const LONGEST_BAR: f64 = 140.0;
const HEADER_HEIGHT: usize = 64;
const ROW_HEIGHT: usize = 24;
const BAR_HEIGHT: usize = 16;

/// Each panel has its own scale, from zero to its fastest parser.
pub fn draw(title: &str, speeds: &Speeds, parsers: &[&str]) -> String {
    let inputs = speeds.inputs();
    let width = (MARGIN + LABEL_WIDTH + PANEL_WIDTH * inputs.len()).max(2 * PANEL_WIDTH);
    let height = HEADER_HEIGHT + ROW_HEIGHT * parsers.len() + MARGIN;
    let middle = |row: usize| HEADER_HEIGHT + ROW_HEIGHT * row + ROW_HEIGHT / 2;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img""#
        ),
        format!(r#"  viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#),
        format!("<title>{}</title>", escape(title)),
        // A background of its own keeps the text readable on a dark page.
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(MARGIN, MARGIN + 4, "bold", title),
    ];
    for (row, parser) in parsers.iter().enumerate() {
        lines.push(text(MARGIN, middle(row), weight(parser), parser));
    }
    for (panel, input) in inputs.iter().enumerate() {
        let left = MARGIN + LABEL_WIDTH + PANEL_WIDTH * panel;
        let fastest = parsers
            .iter()
            .filter_map(|parser| speeds.get(parser, input))
            .fold(0.0, f64::max);
        lines.push(text(left, HEADER_HEIGHT - ROW_HEIGHT / 2, "normal", input));
        for (row, parser) in parsers.iter().enumerate() {
            let Some(speed) = speeds.get(parser, input) else {
                continue;
            };
            let length = (speed / fastest * LONGEST_BAR).round() as usize;
            let top = middle(row) - BAR_HEIGHT / 2;
            let fill = colour(parser);
            lines.push(format!(r#"<rect x="{left}" y="{top}" width="{length}" height="{BAR_HEIGHT}" fill="{fill}"/>"#));
            lines.push(text(
                left + length + 5,
                middle(row),
                weight(parser),
                &format!("{speed:.0}"),
            ));
        }
    }
    lines.join("\n") + "\n</svg>\n"
}

fn colour(parser: &str) -> &'static str {
    match parser {
        LEFTMOST => "#1f6feb",
        TUNED => "#57606a",
        _ => "#afb8c1",
    }
}

fn weight(parser: &str) -> &'static str {
    if parser == LEFTMOST { "bold" } else { "normal" }
}

fn text(left: usize, middle: usize, weight: &str, content: &str) -> String {
    format!(
        r#"<text x="{left}" y="{middle}" dy="0.35em" font-weight="{weight}">{}</text>"#,
        escape(content)
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
