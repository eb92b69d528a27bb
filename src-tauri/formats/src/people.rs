//! From a table's rows to people.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexMap;
use rolebook_directory::{Result, Time, records::Status, text::fold};
use rolebook_operations::reconcile::{
    export::Sheet,
    import::{PeopleFile, Row as PersonRow, RowAccess, RowMessage},
};

use crate::{
    aliases::{self, FIELD_PREFIX, Target},
    columns::{ColumnMapping, Columns},
    read::{self, Row, Table},
    values::{self, DateOrder},
};

const MAX_IN_A_ROW: usize = 10_000;
const LONGEST_NAME: usize = 1000;

#[derive(Debug, Default)]
pub struct ReadOptions<'a> {
    /// From a header to what its column holds.
    pub map_column: BTreeMap<String, String>,
    pub encoding: Option<&'a str>,
}

/// How a file was understood.
pub struct Reading {
    pub format: &'static str,
    pub columns: Vec<ColumnMapping>,
    table: Table,
    secret: Vec<bool>,
}

pub fn read_people(bytes: &[u8], options: &ReadOptions) -> Result<(Reading, PeopleFile)> {
    let mut table = read::read(bytes, options.encoding, &options.map_column)?;
    let mut file = PeopleFile {
        groups: std::mem::take(&mut table.groups),
        notices: std::mem::take(&mut table.notices),
        ..PeopleFile::default()
    };
    let columns = Columns::of(&table, &options.map_column)?;
    let reader = RowReader::new(&table, &columns, &mut file.notices);
    for row in &table.rows {
        match reader.person(row) {
            Ok(Some(person)) => match excess_in(&person) {
                Some(message) => file.errors.push(RowMessage {
                    row: row.number,
                    message: message.to_owned(),
                }),
                None => file.rows.push(person),
            },
            Ok(None) => file.notices.push(RowMessage {
                row: row.number,
                message: "This row is not a person, and was skipped.".to_owned(),
            }),
            Err(message) => file.errors.push(RowMessage {
                row: row.number,
                message,
            }),
        }
    }
    let secret = columns
        .targets
        .iter()
        .map(|target| *target == Target::Secret)
        .collect();
    Ok((
        Reading {
            format: table.format,
            columns: columns.mappings(),
            secret,
            table,
        },
        file,
    ))
}

/// What a row has too much of. This is told before the import takes the write lock.
fn excess_in(row: &PersonRow) -> Option<&'static str> {
    let is_longer = |text: &str, most: usize| text.chars().nth(most).is_some();
    let places = row
        .access
        .iter()
        .flat_map(|entry| [Some(&entry.role), entry.project.as_ref()])
        .flatten();
    let edit = &row.person;
    let built_in = [
        &edit.email,
        &edit.username,
        &edit.name,
        &edit.phone,
        &edit.external_id,
    ]
    .into_iter()
    .flatten();
    if row.groups.len() > MAX_IN_A_ROW || row.access.len() > MAX_IN_A_ROW {
        Some("A row can have 10,000 groups and 10,000 roles at most.")
    } else if row
        .groups
        .iter()
        .chain(places)
        .chain(built_in)
        .chain(edit.fields.keys())
        .any(|name| is_longer(name, LONGEST_NAME))
    {
        Some("A name in this row is longer than 1,000 characters.")
    } else {
        None
    }
}

impl Reading {
    /// The rows with an error, each with its message, to be mended and imported again. Secrets are
    /// left out.
    pub fn failed_rows(&self, errors: &[RowMessage]) -> Sheet {
        let messages: HashMap<usize, &str> = errors
            .iter()
            .map(|error| (error.row, error.message.as_str()))
            .collect();
        let headers = &self.table.headers;
        let kept: Vec<usize> = (0..headers.len())
            .filter(|column| !self.secret[*column] && headers[*column] != ERROR_COLUMN)
            .collect();
        let mut sheet = Sheet::with_columns(
            kept.iter()
                .map(|column| headers[*column].as_str())
                .chain([ERROR_COLUMN]),
        );
        for (row, message) in self
            .table
            .rows
            .iter()
            .filter_map(|row| Some((row, messages.get(&row.number)?)))
        {
            // In a row whose cells have slipped, a password may stand in any column.
            let slipped = self.secret.contains(&true)
                && row.cells().any(|(column, _)| column >= headers.len());
            let first_secret = self
                .secret
                .iter()
                .position(|secret| *secret)
                .filter(|_| slipped)
                .unwrap_or(usize::MAX);
            let cell = |column: &usize| {
                row.cell(*column)
                    .filter(|cell| *column < first_secret && !values::looks_secret(cell))
                    .map(values::unescape)
                    .unwrap_or_default()
                    .to_owned()
            };
            sheet.rows.push(
                kept.iter()
                    .map(cell)
                    .chain([format!("Row {}: {message}", row.number)])
                    .collect(),
            );
        }
        sheet
    }
}

/// Ignored on import, so that a mended file needs no tidying.
const ERROR_COLUMN: &str = "Import error";

/// What must be known of the whole table before one row can be read.
struct RowReader<'a> {
    table: &'a Table,
    targets: &'a [Target],
    date_orders: Vec<Option<DateOrder>>,
    /// For each column of lists, what separates their items.
    separators: Vec<&'static [char]>,
    /// From each distinguished name, folded, to a group's name.
    group_names: HashMap<String, String>,
    has_projects: bool,
    has_email: bool,
    /// Slack's "status" holds roles.
    is_slack: bool,
}

/// What a row says of access, in separate columns.
#[derive(Default)]
struct Said<'a> {
    roles: Vec<&'a str>,
    projects: Vec<&'a str>,
    projects_header: &'a str,
    until: Option<Time>,
}

impl<'a> RowReader<'a> {
    fn new(table: &'a Table, columns: &'a Columns, notices: &mut Vec<RowMessage>) -> Self {
        let targets = columns.targets.as_slice();
        let cells = |column: usize| table.rows.iter().filter_map(move |row| row.cell(column));
        let mut date_order = |column: usize| {
            let header = &table.headers[column];
            let order = match targets[column] {
                Target::Custom(_) if !header.starts_with(FIELD_PREFIX) => {
                    values::date_order(cells(column))?
                }
                Target::Until => {
                    return values::date_order(cells(column).filter(|cell| !cell.contains('T')))
                        .or(Some(DateOrder::Ambiguous));
                }
                _ => return None,
            };
            if order == DateOrder::Ambiguous {
                let message = format!(
                    "The dates under \u{201c}{header}\u{201d} could have the day or the month \
                     first, so they are kept as written."
                );
                notices.push(RowMessage { row: 0, message });
            }
            Some(order).filter(|order| *order != DateOrder::Ambiguous)
        };
        let date_orders = (0..targets.len()).map(&mut date_order).collect();
        let own_format = table.exact_lists || columns.has(&Target::Access);
        let separators = |column: usize| -> &'static [char] {
            match targets[column] {
                Target::Groups if own_format || cells(column).any(|cell| cell.contains('|')) => {
                    &['|']
                }
                Target::Groups
                    if cells(column).any(|cell| cell.contains(';'))
                        || !aliases::key(&table.headers[column]).ends_with(['s', 'n']) =>
                {
                    &[';', '\n']
                }
                _ => &['|', ';', ',', '\n'],
            }
        };
        let group_cells = (0..targets.len())
            .filter(|column| targets[*column] == Target::Groups)
            .flat_map(cells);
        let dns = group_cells
            .filter(|cell| values::is_dn(cell))
            .flat_map(|cell| values::split_unescaped(cell, ';'));
        let paths: IndexMap<String, Vec<String>> =
            dns.map(|dn| (dn_key(dn), values::dn_parts(dn))).collect();
        Self {
            table,
            targets,
            date_orders,
            separators: (0..targets.len()).map(separators).collect(),
            group_names: paths
                .keys()
                .cloned()
                .zip(values::distinct_names(paths.values()))
                .collect(),
            has_projects: columns.has(&Target::Projects),
            has_email: columns.has(&Target::Email),
            is_slack: table
                .headers
                .iter()
                .any(|header| matches!(aliases::key(header).as_str(), "billingactive" | "has2fa")),
        }
    }

    fn list(&self, column: usize, cell: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        cell.split(self.separators[column])
            .map(str::trim)
            .filter(|item| !item.is_empty())
    }

    /// `None` for a row that is no person: an example, a comment, a computer.
    fn person(&self, row: &'a Row) -> Result<Option<PersonRow>, String> {
        let first = row.cell(0).unwrap_or_default();
        if row.is_example()
            || (first.starts_with('#')
                && row.cells().count() == 1
                && !read::looks_like_address(first))
        {
            return Ok(None);
        }
        if let Some((last, _)) = row
            .cells()
            .last()
            .filter(|(column, _)| *column >= self.targets.len())
        {
            return Err(format!(
                "This row has {} cells but the header has {}. A value with the separator in it \
                 needs quotation marks.",
                last + 1,
                self.targets.len()
            ));
        }
        let (mut found, mut said) = (
            PersonRow {
                number: row.number,
                ..PersonRow::default()
            },
            Said::default(),
        );
        let (mut login, mut first_name, mut last_name, mut statuses) =
            (None, None, None, Vec::new());
        for (column, cell) in row.cells().filter(|(_, cell)| !values::looks_secret(cell)) {
            let (header, person) = (self.table.headers[column].as_str(), &mut found.person);
            let cell = if self.table.format == "CSV" || self.table.format == "TSV" {
                values::unescape(cell)
            } else {
                cell
            };
            let unknown = |expected: &str| {
                format!("\u{201c}{cell}\u{201d} under \u{201c}{header}\u{201d} is not {expected}.")
            };
            let flag = || values::yes_or_no(cell).ok_or_else(|| unknown("yes or no"));
            let suspended_if = |blocked: bool| {
                if blocked {
                    Status::Suspended
                } else {
                    Status::Active
                }
            };
            match &self.targets[column] {
                Target::Email => person.email = Some(bare_address(cell).to_owned()),
                Target::Username if cell.contains('@') && !self.has_email => login = Some(cell),
                Target::Username => person.username = Some(cell.to_owned()),
                Target::Login => login = Some(cell),
                Target::Name => person.name = Some(cell.to_owned()),
                Target::FirstName => first_name = Some(cell),
                Target::LastName => last_name = Some(cell),
                Target::Phone | Target::ExternalId if is_rounded(cell) => {
                    return Err(unknown("the whole number: a spreadsheet has rounded it"));
                }
                Target::Phone => person.phone = Some(cell.to_owned()),
                Target::ExternalId => person.external_id = Some(cell.to_owned()),
                Target::Status if self.is_slack && values::status(cell).is_none() => {
                    match aliases::key(cell).as_str() {
                        "bot" => return Ok(None),
                        "member" | "fullmember" => statuses.push(Status::Active),
                        role if ["admin", "owner", "guest"]
                            .iter()
                            .any(|word| role.ends_with(word)) =>
                        {
                            statuses.push(Status::Active);
                            said.roles.push(cell);
                        }
                        _ => return Err(unknown("a known status")),
                    }
                }
                Target::Status => statuses.push(values::status(cell).ok_or_else(|| {
                    unknown("a known status: active, pending, suspended or inactive")
                })?),
                Target::Enabled => {
                    statuses.push(values::status(cell).ok_or_else(|| unknown("yes or no"))?)
                }
                Target::Blocked => statuses.push(suspended_if(flag()?)),
                Target::AccountControl => {
                    let flags: u32 = cell.parse().map_err(|_| unknown("a number"))?;
                    // The flags of trust accounts, workstations and servers.
                    if flags & (0x800 | 0x1000 | 0x2000) != 0 {
                        return Ok(None);
                    }
                    statuses.push(suspended_if(flags & 2 != 0));
                }
                Target::ObjectClass => {
                    let class = fold(cell);
                    if class.contains("computer")
                        || !(class.contains("user") || class.contains("person"))
                    {
                        return Ok(None);
                    }
                }
                Target::Groups if values::is_dn(cell) => {
                    found.groups.extend(
                        values::split_unescaped(cell, ';')
                            .into_iter()
                            .filter_map(|dn| self.group_names.get(&dn_key(dn)).cloned()),
                    );
                }
                Target::Groups => found
                    .groups
                    .extend(self.list(column, cell).map(str::to_owned)),
                Target::Access => {
                    for entry in self.list(column, cell) {
                        found.access.push(
                            access_entry(entry)
                                .ok_or_else(|| unknown("role@project, or a role alone"))?,
                        );
                    }
                }
                Target::Role => said.roles.extend(self.list(column, cell)),
                Target::RoleFlag => said.roles.extend(flag()?.then_some(header)),
                Target::Projects => {
                    (said.projects, said.projects_header) =
                        (self.list(column, cell).collect(), header)
                }
                Target::Until => {
                    let date = self.date_orders[column].and_then(|order| order.read(cell));
                    said.until = Some(date.as_deref().unwrap_or(cell).parse().map_err(|_| {
                        unknown("a date that can be read only one way; write it as 2027-03-01")
                    })?);
                }
                Target::Custom(_) if header == ERROR_COLUMN => {}
                Target::Custom(key) => {
                    let value = self.date_orders[column]
                        .and_then(|order| order.read(cell))
                        .unwrap_or_else(|| cell.to_owned());
                    person.fields.insert(key.clone(), Some(value));
                }
                Target::Secret | Target::Ignore => {}
            }
        }
        let person = &mut found.person;
        match login {
            Some(login) if person.email.is_none() && login.contains('@') => {
                person.email = Some(login.to_owned())
            }
            Some(login)
                if person.username.is_none()
                    && person.email.as_deref().map(fold) != Some(fold(login)) =>
            {
                person.username = Some(login.to_owned())
            }
            _ => {}
        }
        let joined = [first_name, last_name]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" ");
        person.name = person
            .name
            .take()
            .or(Some(joined).filter(|name| !name.is_empty()));
        for (key, part) in [("first_name", first_name), ("last_name", last_name)] {
            person
                .fields
                .extend(part.map(|part| (key.to_owned(), Some(part.to_owned()))));
        }
        if person.email.is_none() && person.username.is_none() && person.external_id.is_none() {
            return Err(format!(
                "{} has neither an e-mail address nor a username.",
                person.name.as_deref().unwrap_or("This row")
            ));
        }
        // Where columns disagree, the one that allows least wins.
        found.status = statuses.into_iter().max();
        self.combine(said, &mut found.access);
        Ok(Some(found))
    }

    /// Each role on each project. Projects without a role count as a foreign role named after their
    /// column.
    fn combine(&self, mut said: Said, access: &mut Vec<RowAccess>) {
        if said.roles.is_empty() && !said.projects.is_empty() {
            said.roles.push(said.projects_header);
        }
        let all = said.projects.iter().any(|project| {
            matches!(
                fold(project).as_str(),
                "*" | "all" | "all projects" | "all sites"
            )
        });
        let places: Vec<Option<&str>> = if all || said.projects.is_empty() {
            vec![None]
        } else {
            said.projects.iter().copied().map(Some).collect()
        };
        for role in &said.roles {
            let entry = |project: &Option<&str>| RowAccess {
                role: (*role).to_owned(),
                project: project.map(str::to_owned),
                everywhere: all || !self.has_projects,
                until: None,
            };
            access.extend(places.iter().map(entry));
        }
        access
            .iter_mut()
            .for_each(|entry| entry.until = entry.until.or(said.until));
    }
}

fn dn_key(dn: &str) -> String {
    fold(&values::dn_parts(dn).join("\n")).into()
}

/// `mailto:ana@example.org` and `Ana <ana@example.org>` are both the address alone.
fn bare_address(cell: &str) -> &str {
    let bracketed = cell
        .strip_suffix('>')
        .and_then(|rest| rest.rsplit_once('<'))
        .filter(|(name, _)| !name.contains('@'))
        .map(|(_, address)| address);
    bracketed.or(cell.strip_prefix("mailto:")).unwrap_or(cell)
}

/// `4.75551E+11`
fn is_rounded(cell: &str) -> bool {
    cell.split_once("E+").is_some_and(|(digits, power)| {
        digits.replace(',', ".").parse::<f64>().is_ok() && power.parse::<u8>().is_ok()
    })
}

/// `role`, `role@project`, and either followed by ` until TIME`.
fn access_entry(entry: &str) -> Option<RowAccess> {
    let (grant, until) = match entry.split_once(" until ") {
        Some((grant, until)) => (grant, Some(until.parse().ok()?)),
        None => (entry, None),
    };
    let (role, project) = grant
        .split_once('@')
        .map_or((grant, None), |(role, project)| {
            (role, Some(project.trim()))
        });
    let sound = !role.trim().is_empty()
        && project.is_none_or(|project| !project.is_empty() && !project.contains('@'));
    sound.then(|| RowAccess {
        role: role.trim().to_owned(),
        project: project.map(str::to_owned),
        everywhere: project.is_none(),
        until,
    })
}
