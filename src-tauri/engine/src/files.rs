//! Importing, exporting, and access as code.

use std::{collections::BTreeMap, sync::LazyLock};

use base64::{Engine, engine::general_purpose::STANDARD};
use rolebook_directory::{
    Code, Error, Result, access::BuiltinPermission, records::ImportChoices, text::count,
};
use rolebook_formats::{
    ColumnMapping, ReadOptions, SheetFormat, is_superseded, read_people, spec, write_sheet,
};
use rolebook_operations::{
    Nothing,
    people::listing::ListPeople,
    reconcile::{apply, export, import, reconciler::Answer},
};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Call, Changed, blocking, history, request::limits};

const MAX_GRID_CELLS: usize = 5_000_000;

/// A file's bytes; base64 in JSON.
#[derive(JsonSchema)]
#[schemars(inline, extend("contentEncoding" = "base64"))]
pub struct Bytes(#[schemars(with = "String")] pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        STANDARD
            .decode(String::deserialize(deserializer)?)
            .map(Self)
            .map_err(|_| serde::de::Error::custom("expected base64"))
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct File {
    pub file_name: String,
    pub content: Bytes,
}

impl File {
    pub(crate) fn dated(call: &Call, what: &str, extension: &str, bytes: Vec<u8>) -> Self {
        let date = &call.now.to_string()[..10];
        Self {
            file_name: format!("rolebook-{what}-{date}.{extension}"),
            content: Bytes(bytes),
        }
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct Import {
    /// CSV, TSV, xlsx, LDIF or JSON; the format is told by the content.
    content: Bytes,
    /// Import the valid rows even if others have errors.
    #[serde(default)]
    skip_invalid: bool,
    /// Confirms what another system's role becomes, as OLD=NEW; NEW may be "member" for nothing.
    #[serde(default)]
    map_role: BTreeMap<String, String>,
    /// Says what a column holds, as HEADER=FIELD; FIELD may be "ignore".
    #[serde(default)]
    map_column: BTreeMap<String, String>,
    /// The file's encoding, such as windows-1252, where it cannot be told.
    encoding: Option<String>,
    /// Names a file that is imported again and again, so that it can take back what it gave.
    source: Option<String>,
    /// The file has everyone: those whom its source gave and it no longer lists become inactive.
    #[serde(default)]
    whole_list: bool,
    /// Go on even if that takes access from many people, or empties a group.
    #[serde(default)]
    over_limit: bool,
    /// The external id of a row whose doubtful match is the same person.
    #[serde(default)]
    same_person: Vec<String>,
    /// The external id of a row whose doubtful match is someone else, who gives up the address.
    #[serde(default)]
    someone_else: Vec<String>,
}

impl Import {
    fn options(&self) -> Result<import::Options> {
        let mut options = import::Options {
            source: self.source.clone(),
            whole_list: self.whole_list,
            choices: ImportChoices {
                columns: self.map_column.clone(),
                roles: self.map_role.clone(),
                ..ImportChoices::default()
            },
            ..import::Options::default()
        };
        for (ids, answer) in [
            (&self.same_person, Answer::SamePerson),
            (&self.someone_else, Answer::SomeoneElse),
        ] {
            for id in ids {
                if options
                    .answers
                    .insert(id.trim().to_owned(), answer)
                    .is_some_and(|other| other != answer)
                {
                    let message = format!(
                        "\u{201c}{id}\u{201d} cannot be both the same person and someone else."
                    );
                    return Err(Error::invalid("someone_else", message));
                }
            }
        }
        Ok(options)
    }
}

#[derive(Serialize, JsonSchema)]
pub struct Imported {
    #[serde(flatten)]
    report: import::Report,
    format: &'static str,
    columns: Vec<ColumnMapping>,
    /// The rows with an error, as a CSV file to mend.
    failed_rows: Option<File>,
}

pub async fn import(call: Call, input: Import) -> Result<Changed<Imported>> {
    let view = call.view()?;
    view.require(BuiltinPermission::UserCreate)?;
    let mut options = input.options()?;
    let mut remembered_columns = BTreeMap::new();
    if let Some(name) = &input.source {
        view.require(BuiltinPermission::SettingsManage)?;
        remembered_columns.extend(
            view.tenant
                .sources
                .named(name)
                .iter()
                .flat_map(|source| source.choices.columns.clone()),
        );
    }
    remembered_columns.retain(|header, word| !is_superseded(header, word, &input.map_column));
    options.choices.columns.extend(remembered_columns.clone());
    let progress = &call.request.progress;
    progress.advance("Reading", 0, 0)?;
    let how_to_read = ReadOptions {
        map_column: input.map_column,
        remembered_columns,
        encoding: input.encoding.as_deref(),
        withdraws: input.source.is_some(),
    };
    let (reading, file) = blocking(|| read_people(&input.content.0, &how_to_read))?;
    // A large file is not kept in memory while the import is planned.
    drop(input.content);
    call.change(|draft, _| {
        let report = import::plan(draft, file, &options, &progress.stage("Planning"))?;
        let mut failed_rows = None;
        if !report.errors.is_empty() {
            let bytes = write_sheet(&reading.failed_rows(&report.errors), SheetFormat::Csv)?;
            failed_rows = Some(File::dated(&call, "failed-rows", "csv", bytes));
        }
        // The braces move all of the reading, so its rows are freed before the change is judged.
        let imported = Imported {
            report,
            format: reading.format,
            columns: { reading }.columns,
            failed_rows,
        };
        if !imported.report.errors.is_empty() && !input.skip_invalid {
            return Err(with_report(invalid_rows(&imported.report), imported)?);
        }
        if let Some(why) = &imported.report.over_limit
            && !input.over_limit
        {
            let message = format!(
                "{why} Nothing was imported. Check that the file is whole; if it is, import it \
                 with --over-limit. Add --dry-run to see who is affected."
            );
            return Err(with_report(Error::refused(message), imported)?);
        }
        Ok(imported)
    })
    .await
}

/// A file whose only errors are refusals fails with the guard's own code.
fn invalid_rows(report: &import::Report) -> Error {
    let rows = count(report.errors.len(), "row has", "rows have");
    let advice = format!(
        "{rows} an error, so nothing was imported. Mend the file, or import the rest with \
         --skip-invalid."
    );
    match (report.guard_refusals.first(), report.errors.first()) {
        (Some(&code), Some(first)) if report.guard_refusals.len() == report.errors.len() => {
            Error::new(
                code,
                format!("Row {}: {} {advice}", first.row, first.message),
            )
        }
        _ => Error::new(Code::InvalidRows, advice),
    }
}

/// The error carries the report, less what would have been made.
fn with_report(mut error: Error, mut imported: Imported) -> Result<Error> {
    let report = &mut imported.report;
    report.left = 0;
    report.created = 0;
    report.updated = 0;
    report.people.clear();
    report.created_ids.clear();
    report.groups_created.clear();
    report.projects_created.clear();
    if let serde_json::Value::Object(details) = serde_json::to_value(imported)? {
        error.details = Box::new(details);
    }
    Ok(error)
}

#[derive(Deserialize, JsonSchema)]
pub struct Apply {
    /// Permissions, roles, projects, groups and grants, in TOML.
    content: Bytes,
    /// What errors call the file.
    file_name: Option<String>,
    /// Also remove what the file does not have, of the kinds that it has. Permissions and roles count as one kind.
    #[serde(default)]
    prune: bool,
}

/// The shape and limits of an access file.
pub(crate) fn spec_schema() -> &'static serde_json::Value {
    static SCHEMA: LazyLock<serde_json::Value> =
        LazyLock::new(|| limits::schema_with_limits("apply", apply::Spec::json_schema));
    &SCHEMA
}

pub async fn apply(call: Call, input: Apply) -> Result<Changed<Nothing>> {
    call.view()?.require(BuiltinPermission::RoleManage)?;
    let file = spec::SpecFile::new(
        input.file_name.as_deref().unwrap_or("The file"),
        &input.content.0,
    )?;
    let described = blocking(|| file.parse())?;
    blocking(|| limits::check(spec_schema(), &serde_json::to_value(&described)?))
        .map_err(|error| file.locate(error))?;
    call.change(|draft, _| {
        apply::apply(draft, &described, input.prune)?;
        Ok(Nothing {})
    })
    .await
    .map_err(|error| file.locate(error))
}

rolebook_directory::string_enum! {
    ExportFormat { Csv = "csv", Xlsx = "xlsx", Json = "json", Toml = "toml", }
}

rolebook_directory::string_enum! {
    /// `access` is the people × projects grid.
    ExportTable { People = "people", Access = "access", }
}

#[derive(Deserialize, JsonSchema)]
pub struct Export {
    /// TOML gives permissions, roles, projects, groups and grants, for "apply".
    format: ExportFormat,
    /// People unless given.
    table: Option<ExportTable>,
    #[serde(flatten)]
    filter: rolebook_operations::people::listing::PeopleFilter,
    sort: Option<rolebook_directory::roster::SortKey>,
    /// Sorts by this field instead: phone, external_id, groups, or a custom field.
    sort_field: Option<String>,
    descending: Option<bool>,
}

fn sheet_file(
    call: &Call,
    what: &str,
    format: ExportFormat,
    sheet: &export::Sheet,
) -> Result<File> {
    let as_sheet = match format {
        ExportFormat::Csv => SheetFormat::Csv,
        ExportFormat::Xlsx => SheetFormat::Xlsx,
        ExportFormat::Json => SheetFormat::Json,
        ExportFormat::Toml => {
            return Err(Error::invalid(
                "format",
                "This is a table: choose csv, xlsx or json.",
            ));
        }
    };
    let bytes = write_sheet(sheet, as_sheet)?;
    Ok(File::dated(call, what, format.word(), bytes))
}

pub async fn export(call: Call, input: Export) -> Result<File> {
    let view = call.view()?;
    let query = ListPeople {
        filter: input.filter,
        sort: input.sort,
        sort_field: input.sort_field,
        descending: input.descending,
        ..ListPeople::default()
    };
    blocking(|| match (input.format, input.table) {
        (ExportFormat::Toml, None) => {
            let text = spec::write(&apply::describe(&view)?)?;
            Ok(File::dated(&call, "access", "toml", text.into_bytes()))
        }
        (format, Some(ExportTable::Access)) => {
            let grid = export::grid(&view, &query, MAX_GRID_CELLS)?;
            sheet_file(&call, "access", format, &grid)
        }
        (format, _) => sheet_file(&call, "people", format, &export::people(&view, &query)?),
    })
}

#[derive(Deserialize, JsonSchema)]
pub struct ExportHistory {
    format: ExportFormat,
    #[serde(flatten)]
    filter: history::HistoryFilter,
}

pub async fn export_history(call: Call, input: ExportHistory) -> Result<File> {
    let sheet = history::export::sheet(&call, &input.filter).await?;
    blocking(|| sheet_file(&call, "history", input.format, &sheet))
}
