//! Files in and out. Every list of people is first read into a [`read::Table`], whatever its
//! format, so that one table of aliases and one set of rules decide what each column means.

mod aliases;
mod cells;
mod columns;
mod people;
mod read;
mod row_reader;
pub mod spec;
mod values;
mod write;

pub use columns::{ColumnMapping, is_superseded};
pub use people::{ReadOptions, Reading, read_people};
pub use read::{MAX_BYTES, MAX_ROWS};
pub use write::{SheetFormat, write_sheet};
