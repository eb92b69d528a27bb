//! Reading one row of a table as a person.

use std::collections::HashMap;

use indexmap::IndexMap;
use rolebook_directory::{DateOrTime, records::Status, text::fold};
use rolebook_operations::reconcile::import::{Row as PersonRow, RowAccess, RowMessage};

use crate::{
    aliases::{self, FIELD_PREFIX, Target},
    cells::{
        CellFault, access_entry, account_control_status, bare_address, flag, require_person_class,
        slack_role, status, unrounded,
    },
    columns::Columns,
    read::{self, Row, Table},
    values::{self, DateOrder, suspended_if},
};

/// Ignored on import, so that a mended file needs no tidying.
pub const ERROR_COLUMN: &str = "Import error";

/// Custom fields that also say when someone starts, without their underscores.
const START_FIELDS: [&str; 9] = [
    "startdate",
    "startsat",
    "hiredate",
    "employeehiredate",
    "firstday",
    "startdatum",
    "eintritt",
    "eintrittsdatum",
    "dateofhire",
];

const ONE_DATE: &str = "a date that can be read only one way; write it as 2027-03-01";

/// What must be known of the whole table before one row can be read.
pub struct RowReader<'a> {
    table: &'a Table,
    targets: &'a [Target],
    date_orders: Vec<Option<DateOrder>>,
    says_start: Vec<bool>,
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
struct AccessCells<'a> {
    roles: Vec<&'a str>,
    projects: Vec<&'a str>,
    projects_header: &'a str,
    until: Option<DateOrTime>,
}

/// What the cells of a row have said so far.
#[derive(Default)]
struct PartialRow<'a> {
    row: PersonRow,
    login: Option<&'a str>,
    first_name: Option<&'a str>,
    last_name: Option<&'a str>,
    statuses: Vec<Status>,
    access: AccessCells<'a>,
}

impl<'a> RowReader<'a> {
    pub fn new(table: &'a Table, columns: &'a Columns, notices: &mut Vec<RowMessage>) -> Self {
        let targets = columns.targets.as_slice();
        let exact_lists = table.exact_lists || columns.has(&Target::Access);
        let mut date_orders = Vec::new();
        let mut separators = Vec::new();
        for (column, target) in targets.iter().enumerate() {
            date_orders.push(date_order(table, column, target, notices));
            separators.push(list_separators(table, column, target, exact_lists));
        }
        Self {
            table,
            targets,
            date_orders,
            says_start: targets.iter().map(says_start).collect(),
            separators,
            group_names: group_names(table, targets),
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
    pub fn person(&self, row: &'a Row) -> Result<Option<PersonRow>, String> {
        if row.is_example() || is_comment(row) {
            return Ok(None);
        }
        if row.width() > self.targets.len() {
            return Err(format!(
                "This row has {} cells but the header has {}. A value with the separator in it \
                 needs quotation marks.",
                row.width(),
                self.targets.len()
            ));
        }
        let is_delimited = matches!(self.table.format, "CSV" | "TSV");
        let mut partial = PartialRow::default();
        partial.row.number = row.number;
        for (column, cell) in row.cells() {
            if values::looks_secret(cell) {
                continue;
            }
            let cell = if is_delimited {
                values::unescape(cell)
            } else {
                cell
            };
            match self.read_cell(column, cell, &mut partial) {
                Ok(()) => {}
                Err(CellFault::NotAPerson) => return Ok(None),
                Err(CellFault::Expected(expected)) => {
                    return Err(fault_in(&self.table.headers[column], cell, expected));
                }
            }
        }
        partial.finish(self.has_projects).map(Some)
    }

    fn read_cell(
        &self,
        column: usize,
        cell: &'a str,
        partial: &mut PartialRow<'a>,
    ) -> Result<(), CellFault> {
        let header = self.table.headers[column].as_str();
        let person = &mut partial.row.person;
        match &self.targets[column] {
            Target::Email => person.email = Some(bare_address(cell).to_owned()),
            Target::Username if cell.contains('@') && !self.has_email => partial.login = Some(cell),
            Target::Username => person.username = Some(cell.to_owned()),
            Target::Login => partial.login = Some(cell),
            Target::Name => person.name = Some(cell.to_owned()),
            Target::FirstName => partial.first_name = Some(cell),
            Target::LastName => partial.last_name = Some(cell),
            Target::Phone => person.phone = Some(unrounded(cell)?),
            Target::ExternalId => person.external_id = Some(unrounded(cell)?),
            Target::Status if self.is_slack && values::status(cell).is_none() => {
                partial.access.roles.extend(slack_role(cell)?);
                partial.statuses.push(Status::Active);
            }
            Target::Status => {
                let expected = "a known status: active, pending, suspended or inactive";
                partial.statuses.push(status(cell, expected)?);
            }
            Target::Enabled => partial.statuses.push(status(cell, "yes or no")?),
            Target::Blocked => partial.statuses.push(suspended_if(flag(cell)?)),
            Target::AccountControl => partial.statuses.push(account_control_status(cell)?),
            Target::ObjectClass => require_person_class(cell)?,
            Target::Groups => self.read_groups(column, cell, &mut partial.row.groups),
            Target::Access => {
                for entry in self.list(column, cell) {
                    let fault = CellFault::Expected("role@project, or a role alone");
                    partial.row.access.push(access_entry(entry).ok_or(fault)?);
                }
            }
            Target::Role => partial.access.roles.extend(self.list(column, cell)),
            Target::RoleFlag => {
                if flag(cell)? {
                    partial.access.roles.push(header);
                }
            }
            Target::Projects => {
                partial.access.projects = self.list(column, cell).collect();
                partial.access.projects_header = header;
            }
            Target::Until => {
                let Ok(until) = self.with_iso_date(column, cell).parse::<DateOrTime>() else {
                    return Err(CellFault::Expected(ONE_DATE));
                };
                partial.access.until = Some(until);
            }
            Target::Custom(_) if header == ERROR_COLUMN => {}
            Target::Custom(key) => {
                let value = self.with_iso_date(column, cell);
                if self.says_start[column] {
                    partial.row.starts =
                        Some(value.parse().map_err(|_| fault_in(header, cell, ONE_DATE)));
                }
                person.fields.insert(key.clone(), Some(value));
            }
            Target::Secret | Target::Ignore => {}
        }
        Ok(())
    }

    fn read_groups(&self, column: usize, cell: &'a str, groups: &mut Vec<String>) {
        if !values::is_dn(cell) {
            groups.extend(self.list(column, cell).map(str::to_owned));
            return;
        }
        for dn in values::split_unescaped(cell, ';') {
            groups.extend(self.group_names.get(&dn_key(dn)).cloned());
        }
    }

    /// The cell as `YYYY-MM-DD` if it is one of a column of dates, else as it is.
    fn with_iso_date(&self, column: usize, cell: &str) -> String {
        let date = self.date_orders[column].and_then(|order| order.read(cell));
        date.unwrap_or_else(|| cell.to_owned())
    }
}

fn says_start(target: &Target) -> bool {
    matches!(target, Target::Custom(key) if START_FIELDS.contains(&key.replace('_', "").as_str()))
}

fn fault_in(header: &str, cell: &str, expected: &str) -> String {
    format!("\u{201c}{cell}\u{201d} under \u{201c}{header}\u{201d} is not {expected}.")
}

impl PartialRow<'_> {
    fn finish(mut self, has_projects: bool) -> Result<PersonRow, String> {
        self.settle_login();
        self.settle_name();
        let person = &self.row.person;
        if person.email.is_none() && person.username.is_none() && person.external_id.is_none() {
            return Err(format!(
                "{} has neither an e-mail address nor a username.",
                person.name.as_deref().unwrap_or("This row")
            ));
        }
        // Where columns disagree, the one that allows least wins.
        self.row.status = self.statuses.into_iter().max();
        self.access.add_to(&mut self.row.access, has_projects);
        Ok(self.row)
    }

    /// A login is the address if the row has no other, else the username.
    fn settle_login(&mut self) {
        let Some(login) = self.login else {
            return;
        };
        let person = &mut self.row.person;
        if person.email.is_none() && login.contains('@') {
            person.email = Some(login.to_owned());
        } else if person.username.is_none()
            && person.email.as_deref().map(fold) != Some(fold(login))
        {
            person.username = Some(login.to_owned());
        }
    }

    /// First and last name make the name where there is none, and are kept as custom fields.
    fn settle_name(&mut self) {
        let person = &mut self.row.person;
        let mut parts = Vec::new();
        for (key, part) in [
            ("first_name", self.first_name),
            ("last_name", self.last_name),
        ] {
            if let Some(part) = part {
                parts.push(part);
                person.fields.insert(key.to_owned(), Some(part.to_owned()));
            }
        }
        let joined = parts.join(" ");
        if person.name.is_none() && !joined.is_empty() {
            person.name = Some(joined);
        }
    }
}

pub(crate) const MAX_ITEMS_PER_ROW: usize = 10_000;

impl AccessCells<'_> {
    /// Each role on each project. Projects without a role count as a foreign role named after their
    /// column.
    fn add_to(mut self, access: &mut Vec<RowAccess>, has_projects: bool) {
        if self.roles.is_empty() && !self.projects.is_empty() {
            self.roles.push(self.projects_header);
        }
        let all = self.projects.iter().any(|project| means_all(project));
        let scopes: Vec<Option<&str>> = if all || self.projects.is_empty() {
            vec![None]
        } else {
            self.projects.iter().copied().map(Some).collect()
        };
        for &role in &self.roles {
            // The row is refused for its size anyway, and the whole product could be billions.
            if access.len() > MAX_ITEMS_PER_ROW {
                break;
            }
            for &project in &scopes {
                access.push(RowAccess {
                    role: role.to_owned(),
                    project: project.map(str::to_owned),
                    everywhere: all || !has_projects,
                    until: None,
                });
            }
        }
        for entry in access {
            entry.until = entry.until.or(self.until);
        }
    }
}

fn means_all(project: &str) -> bool {
    matches!(
        fold(project).as_str(),
        "*" | "all" | "all projects" | "all sites"
    )
}

/// How a column's dates are read, if they are.
fn date_order(
    table: &Table,
    column: usize,
    target: &Target,
    notices: &mut Vec<RowMessage>,
) -> Option<DateOrder> {
    let header = &table.headers[column];
    match target {
        Target::Until => {
            let dates = table.column(column).filter(|cell| !cell.contains('T'));
            Some(values::date_order(dates).unwrap_or(DateOrder::Ambiguous))
        }
        Target::Custom(_) if !header.starts_with(FIELD_PREFIX) => {
            let order = values::date_order(table.column(column))?;
            if order == DateOrder::Ambiguous {
                notices.push(RowMessage::about_file(format!(
                    "The dates under \u{201c}{header}\u{201d} could have the day or the month \
                     first, so they are kept as written."
                )));
                return None;
            }
            Some(order)
        }
        _ => None,
    }
}

/// A group's name can hold a comma, so groups are split at as little as the column allows.
fn list_separators(
    table: &Table,
    column: usize,
    target: &Target,
    exact_lists: bool,
) -> &'static [char] {
    if *target == Target::Groups {
        if exact_lists || table.column(column).any(|cell| cell.contains('|')) {
            return &['|'];
        }
        let is_plural = aliases::key(&table.headers[column]).ends_with(['s', 'n']);
        if !is_plural || table.column(column).any(|cell| cell.contains(';')) {
            return &[';', '\n'];
        }
    }
    &['|', ';', ',', '\n']
}

/// A name for each distinguished name in the columns of groups.
fn group_names(table: &Table, targets: &[Target]) -> HashMap<String, String> {
    let mut paths: IndexMap<String, Vec<String>> = IndexMap::new();
    for (column, target) in targets.iter().enumerate() {
        if *target != Target::Groups {
            continue;
        }
        for cell in table.column(column).filter(|cell| values::is_dn(cell)) {
            for dn in values::split_unescaped(cell, ';') {
                paths.insert(dn_key(dn), values::dn_parts(dn));
            }
        }
    }
    let names = values::distinct_names(paths.values());
    paths.into_keys().zip(names).collect()
}

fn is_comment(row: &Row) -> bool {
    let first = row.cell(0).unwrap_or_default();
    first.starts_with('#') && row.cells().count() == 1 && !read::looks_like_address(first)
}

fn dn_key(dn: &str) -> String {
    fold(&values::dn_parts(dn).join("\n")).into()
}
