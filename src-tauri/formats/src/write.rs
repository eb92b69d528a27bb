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
    let header = |(at, column): (usize, &rolebook_operations::reconcile::export::SheetColumn)| {
        let cells = || {
            sheet
                .rows
                .iter()
                .map(|row| row[at].as_str())
                .filter(|cell| !cell.is_empty())
        };
        let read_back = aliases::recognise(&column.name)
            .is_none_or(|(target, _)| target == Target::Custom(column.name.clone()))
            && column.name != "state"
            && field_key(&aliases::snake_case(&column.name)).is_ok_and(|key| key == column.name)
            && values::date_order(cells())
                .is_none_or(|order| cells().all(|cell| order.read(cell).as_deref() == Some(cell)));
        if column.custom && !read_back {
            format!("{FIELD_PREFIX}{}", column.name)
        } else {
            column.name.clone()
        }
    };
    sheet.columns.iter().enumerate().map(header).collect()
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
        SheetFormat::Json => {
            let object = |row: &Vec<String>| {
                headers
                    .iter()
                    .zip(row)
                    .filter(|(_, cell)| !cell.is_empty())
                    .map(|(key, cell)| (key.clone(), Value::from(cell.as_str())))
                    .collect()
            };
            Ok(serde_json::to_vec_pretty(
                &sheet.rows.iter().map(object).collect::<Vec<Map<_, _>>>(),
            )?)
        }
    }
}

/// With the byte-order mark and line ends that Excel needs.
fn csv(headers: &[String], sheet: &Sheet) -> csv::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::Never)
        .from_writer("\u{feff}".as_bytes().to_vec());
    // Where Excel splits at semicolons, an unquoted one could start a cell of its own with a
    // formula in it.
    let quoted = |cell: &String| match values::escape(cell) {
        cell if cell.contains([',', ';', '\t', '"', '\r', '\n']) => {
            format!("\"{}\"", cell.replace('"', "\"\""))
        }
        cell => cell,
    };
    for row in [headers]
        .into_iter()
        .chain(sheet.rows.iter().map(Vec::as_slice))
    {
        writer.write_record(row.iter().map(quoted))?;
    }
    writer
        .into_inner()
        .map_err(|cause| cause.into_error().into())
}

/// Every cell is a string, so none is a formula and no zero is lost.
fn workbook(headers: &[String], sheet: &Sheet) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let (worksheet, bold) = (workbook.add_worksheet(), Format::new().set_bold());
    let column_number = |at: usize| u16::try_from(at).map_err(|_| XlsxError::RowColumnLimitError);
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
