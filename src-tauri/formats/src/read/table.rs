//! Rows of text under headers: what every format is read into.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rolebook_directory::Result;
use rolebook_operations::reconcile::import::RowMessage;

use super::limits::check_extent;

/// Only cells that hold something are kept, so a sparse file costs no more than its size.
#[derive(Debug, Default)]
pub struct Row {
    pub number: usize,
    text: String,
    /// Each cell's column, and where it ends in `text`.
    cells: Vec<(u32, u32)>,
    /// The file ends in it, with no line break and with fewer cells than the row above.
    pub is_cut_short: bool,
}

impl Row {
    /// The sample row that Microsoft's templates come with.
    pub fn is_example(&self) -> bool {
        let first = self.cell(0).unwrap_or_default();
        ["Example:", "Beispiel:", "Exemple :", "Exemple:", "Ejemplo:"]
            .iter()
            .any(|mark| first.starts_with(mark))
            && self.cells().any(|(_, cell)| cell.contains("@contoso."))
    }

    pub fn new(number: usize) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }

    pub fn push(&mut self, column: usize, cell: &str) {
        let cell =
            cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        if !cell.is_empty() {
            self.text.push_str(cell);
            self.cells.push((column as u32, self.text.len() as u32));
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        let starts = [0]
            .into_iter()
            .chain(self.cells.iter().map(|(_, end)| *end));
        self.cells.iter().zip(starts).map(|((column, end), start)| {
            (*column as usize, &self.text[start as usize..*end as usize])
        })
    }

    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells()
            .find(|(at, _)| *at == column)
            .map(|(_, cell)| cell)
    }

    /// The number of columns up to its last cell.
    pub fn width(&self) -> usize {
        self.cells
            .last()
            .map_or(0, |(column, _)| *column as usize + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.cells.is_empty()
    }
}

pub const WORKBOOK: &str = "Excel workbook";

#[derive(Debug, Default)]
pub struct Table {
    pub format: &'static str,
    pub headers: Vec<String>,
    pub rows: Vec<Row>,
    /// Groups that the file defines apart from their members.
    pub groups: Vec<String>,
    /// Each of those that is in another, with that other one.
    pub nesting: Vec<(String, String)>,
    pub notices: Vec<RowMessage>,
    /// Lists in its cells were joined by this reader, with `|` and nothing else.
    pub exact_lists: bool,
}

impl Table {
    /// The cells of one column that hold something.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().filter_map(move |row| row.cell(column))
    }
}

/// A record's names and values.
pub type Fields = Vec<(String, String)>;

/// Builds a table from records that each name their own fields.
#[derive(Default)]
pub struct Records {
    columns: IndexSet<String>,
    rows: Vec<Row>,
}

impl Records {
    pub fn push(
        &mut self,
        number: usize,
        fields: impl IntoIterator<Item = (String, String)>,
    ) -> Result<()> {
        let mut cells: BTreeMap<usize, String> = BTreeMap::new();
        for (name, value) in fields {
            if !value.trim().is_empty() {
                let (column, _) = self.columns.insert_full(name);
                cells.entry(column).or_insert(value);
            }
        }
        let mut row = Row::new(number);
        for (column, cell) in &cells {
            row.push(*column, cell);
        }
        self.rows.push(row);
        check_extent(self.rows.len(), self.columns.len())
    }

    pub fn into_table(self, format: &'static str, groups: Vec<String>) -> Table {
        Table {
            format,
            headers: self.columns.into_iter().collect(),
            rows: self.rows,
            groups,
            exact_lists: true,
            ..Table::default()
        }
    }
}
