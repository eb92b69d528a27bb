//! Reading one row of a table as a person.

use std::collections::HashMap;

use indexmap::IndexMap;
use rolebook_directory::{Time, records::Status, text::fold};
use rolebook_operations::reconcile::import::{Row as PersonRow, RowAccess, RowMessage};

use crate::{
    aliases::{self, FIELD_PREFIX, Target},
    columns::Columns,
    read::{self, Row, Table},
    values::{self, DateOrder},
};

/// Ignored on import, so that a mended file needs no tidying.
pub const ERROR_COLUMN: &str = "Import error";

/// What must be known of the whole table before one row can be read.
pub struct RowReader<'a> {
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
struct AccessCells<'a> {
    roles: Vec<&'a str>,
    projects: Vec<&'a str>,
    projects_header: &'a str,
    until: Option<Time>,
}

impl<'a> RowReader<'a> {
    pub fn new(table: &'a Table, columns: &'a Columns, notices: &mut Vec<RowMessage>) -> Self {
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
    pub fn person(&self, row: &'a Row) -> Result<Option<PersonRow>, String> {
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
            AccessCells::default(),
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
    fn combine(&self, mut said: AccessCells, access: &mut Vec<RowAccess>) {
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
