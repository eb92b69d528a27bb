//! Writing a sheet as CSV, a workbook or JSON.

use rolebook_directory::{Code, Error, Result, text::field_key};
use rolebook_operations::reconcile::export::Sheet;
use rust_xlsxwriter::{Format, Workbook, XlsxError};
use serde_json::{Map, Value};

use crate::{
    aliases::{self, FIELD_PREFIX, Target},
    values,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SheetFormat {
    Csv,
    Xlsx,
    Json,
}

/// A custom field is marked as one wherever the importer would otherwise make something else of its
/// name or values.
fn headers(sheet: &Sheet) -> Vec<String> {
    let mut headers = Vec::new();
    for (at, column) in sheet.columns.iter().enumerate() {
        if column.custom && !reads_back(sheet, at) {
            headers.push(format!("{FIELD_PREFIX}{}", column.name));
        } else {
            headers.push(column.name.clone());
        }
    }
    headers
}

/// Whether an import would take this column for the same custom field, with the same values.
fn reads_back(sheet: &Sheet, column: usize) -> bool {
    let name = sheet.columns[column].name.as_str();
    let keeps_meaning = match aliases::recognise(name) {
        Some((target, _)) => target == Target::Custom(name.to_owned()),
        None => true,
    };
    let keeps_name = field_key(&aliases::snake_case(name)).is_ok_and(|key| key.as_str() == name);
    // A column headed "state" can be taken for the status.
    if !keeps_meaning || !keeps_name || name == "state" {
        return false;
    }
    let mut cells = sheet
        .rows
        .iter()
        .map(|row| row[column].as_str())
        .filter(|cell| !cell.is_empty());
    match values::date_order(cells.clone()) {
        Some(order) => cells.all(|cell| order.read(cell).as_deref() == Some(cell)),
        None => true,
    }
}

pub fn write_sheet(sheet: &Sheet, format: SheetFormat) -> Result<Vec<u8>> {
    let headers = headers(sheet);
    match format {
        SheetFormat::Csv => csv(&headers, sheet).map_err(Error::internal),
        SheetFormat::Xlsx => workbook(&headers, sheet).map_err(|cause| {
            Error::new(
                Code::TooLarge,
                format!("This does not fit in a workbook ({cause}). Export it as CSV."),
            )
        }),
        SheetFormat::Json => json(&headers, sheet),
    }
}

/// An object for each row, without its empty cells.
fn json(headers: &[String], sheet: &Sheet) -> Result<Vec<u8>> {
    let mut objects = Vec::with_capacity(sheet.rows.len());
    for row in &sheet.rows {
        let mut object = Map::new();
        for (key, cell) in headers.iter().zip(row) {
            if !cell.is_empty() {
                object.insert(key.clone(), Value::from(cell.as_str()));
            }
        }
        objects.push(object);
    }
    Ok(serde_json::to_vec_pretty(&objects)?)
}

/// With the byte-order mark and line ends that Excel needs.
fn csv(headers: &[String], sheet: &Sheet) -> csv::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::Never)
        .from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(headers.iter().map(|header| csv_cell(header)))?;
    for row in &sheet.rows {
        writer.write_record(row.iter().map(|cell| csv_cell(cell)))?;
    }
    writer
        .into_inner()
        .map_err(|cause| cause.into_error().into())
}

fn csv_cell(cell: &str) -> String {
    let cell = values::escape(cell);
    // Where Excel splits at semicolons, an unquoted one could start a cell of its own with a
    // formula in it.
    if cell.contains([',', ';', '\t', '"', '\r', '\n']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}

fn column_number(at: usize) -> Result<u16, XlsxError> {
    u16::try_from(at).map_err(|_| XlsxError::RowColumnLimitError)
}

/// Every cell is a string, so none is a formula and no zero is lost.
fn workbook(headers: &[String], sheet: &Sheet) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let worksheet = workbook.add_worksheet();
    let bold = Format::new().set_bold();
    for (at, header) in headers.iter().enumerate() {
        worksheet
            .write_string_with_format(0, column_number(at)?, header, &bold)?
            .set_column_width(column_number(at)?, 24)?;
    }
    for (number, row) in (1..).zip(&sheet.rows) {
        for (at, cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            worksheet.write_string(number, column_number(at)?, cell)?;
        }
    }
    worksheet.set_freeze_panes(1, 0)?;
    workbook.save_to_buffer()
}
