//! A Markdown table, padded so that it also reads well in a terminal.

pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'a>(header: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            header: header.into_iter().map(String::from).collect(),
            rows: Vec::new(),
        }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// The first column is set to the left and the others to the right. With no rows, nothing is printed.
    pub fn print(&self) {
        if self.rows.is_empty() {
            return;
        }
        let width = |column: usize| {
            self.rows
                .iter()
                .chain([&self.header])
                .map(|row| row[column].chars().count())
                .fold(3, usize::max)
        };
        let widths: Vec<_> = (0..self.header.len()).map(width).collect();
        let mut rule: Vec<_> = widths
            .iter()
            .map(|width| "-".repeat(width - 1) + ":")
            .collect();
        rule[0] = "-".repeat(widths[0]);
        for row in [&self.header, &rule].into_iter().chain(&self.rows) {
            print!("| {:<1$} |", row[0], widths[0]);
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                print!(" {cell:>width$} |");
            }
            println!();
        }
        println!();
    }
}
