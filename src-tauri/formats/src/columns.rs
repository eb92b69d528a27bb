//! Deciding what each column of a table holds.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;
use rolebook_directory::{Error, Result, text, text::fold};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    aliases::{self, Target},
    read::{Row, Table, looks_like_address, unreadable},
    values::{self, looks_secret},
};

/// How many cells of a column are looked at to judge it.
const MAX_SAMPLES: usize = 200;

#[derive(Debug, Serialize, JsonSchema)]
pub struct ColumnMapping {
    pub header: String,
    /// What it is read as: email, username, login, name, first_name, last_name, phone, external_id, status, enabled,
    /// blocked, account_control, object_class, groups, access, role, projects, role_flag, until, field:KEY, ignore, or
    /// secret, which cannot be changed.
    pub field: String,
    /// Its first few values; none for a secret.
    pub samples: Vec<String>,
}

pub struct Columns<'a> {
    pub targets: Vec<Target>,
    samples: Vec<Vec<&'a str>>,
    table: &'a Table,
}

/// The custom field for a column that means nothing else.
fn custom(header: &str) -> Target {
    let name = if header.contains('[') {
        aliases::label(header)
    } else {
        header
    };
    let key = aliases::snake_case(name);
    if let Ok(key) = text::field_key(&key) {
        return Target::Custom(key.into());
    }
    // A name that no field may have is kept under a prefix, if it is not empty and there is room.
    match text::field_key(&format!("source_{key}")) {
        Ok(prefixed) if text::required("", &key, 57).is_ok() => Target::Custom(prefixed.into()),
        _ => Target::Ignore,
    }
}

/// The first cells of each column.
fn samples_of(table: &Table) -> Vec<Vec<&str>> {
    let mut samples: Vec<Vec<&str>> = vec![Vec::new(); table.headers.len()];
    for row in &table.rows {
        if row.is_example() {
            continue;
        }
        for (column, cell) in row.cells() {
            if let Some(sample) = samples.get_mut(column)
                && sample.len() < MAX_SAMPLES
            {
                sample.push(cell);
            }
        }
    }
    samples
}

fn looks_like_full_name(cell: &str) -> bool {
    cell.contains(' ')
        && cell
            .chars()
            .all(|c| c.is_alphabetic() || " ,.'’-".contains(c))
        && cell.starts_with(char::is_uppercase)
}

fn looks_like_external_id(cell: &str) -> bool {
    cell.len() >= 9 && !looks_like_address(cell)
}

/// Two letters could as well be a state's abbreviation.
fn looks_like_status(cell: &str) -> bool {
    cell.len() > 2 && values::status(cell).is_some()
}

fn includes_first_name(row: &Row, name_column: usize, first_name_column: usize) -> bool {
    match (row.cell(name_column), row.cell(first_name_column)) {
        (Some(name), Some(first_name)) => name.contains(first_name),
        _ => false,
    }
}

/// Whether a remembered choice gives way to a new one: for its column, or for a meaning that only
/// one column can have.
pub fn is_superseded(header: &str, word: &str, mapped: &BTreeMap<String, String>) -> bool {
    let single = Target::from_word(word).ok().filter(Target::is_single);
    mapped.iter().any(|(new_header, new_word)| {
        fold(new_header) == fold(header)
            || (single.is_some() && Target::from_word(new_word).ok() == single)
    })
}

impl<'a> Columns<'a> {
    pub fn of(
        table: &'a Table,
        remembered: &BTreeMap<String, String>,
        mapped: &BTreeMap<String, String>,
    ) -> Result<Self> {
        let mut columns = Self {
            targets: Vec::new(),
            samples: samples_of(table),
            table,
        };
        // How good each header is as a name for its meaning: lower is better, and 0 is the admin's
        // own mapping.
        let mut ranks = Vec::new();
        for column in 0..table.headers.len() {
            let (target, rank) = columns.recognise(column);
            columns.targets.push(target);
            ranks.push(rank);
        }
        columns.read_bare_names();
        let still_there = remembered
            .iter()
            .filter(|(header, _)| columns.find(header).is_ok());
        for (header, word) in Vec::from_iter(still_there).into_iter().chain(mapped) {
            let column = columns
                .remap(header, word)
                .map_err(|error| error.at("map_column"))?;
            ranks[column] = 0;
        }
        columns.find_by_content();
        columns.keep_one_of_each(&ranks)?;
        Ok(columns)
    }

    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let sample = &self.samples[column];
        sample.iter().filter(|cell| test(cell)).count() * 2 > sample.len()
    }

    pub fn has(&self, target: &Target) -> bool {
        self.targets.contains(target)
    }

    /// A column's meaning and rank, from its header as far as its content bears that out.
    fn recognise(&self, column: usize) -> (Target, usize) {
        let header = &self.table.headers[column];
        let key = aliases::key(header);
        let (target, rank) = match aliases::recognise(header) {
            _ if self.mostly(column, looks_secret) => (Target::Secret, 0),
            // Nothing says what an unnamed column holds, and it could be passwords.
            _ if *header == aliases::unnamed(column) => (Target::Ignore, 0),
            // Row numbers are no identity: another file would number other people alike.
            Some((Target::ExternalId, _))
                if matches!(key.as_str(), "id" | "userid")
                    && !self.mostly(column, looks_like_external_id) =>
            {
                (custom(header), 0)
            }
            Some((Target::RoleFlag, _))
                if !self.mostly(column, |cell| values::yes_or_no(cell).is_some()) =>
            {
                (custom(header), 0)
            }
            Some((Target::Login, _))
                if key == "user" && self.mostly(column, |cell| cell.contains(' ')) =>
            {
                (Target::Name, 99)
            }
            None if key == "state" && self.mostly(column, looks_like_status) => (Target::Status, 0),
            Some(known) => known,
            None => (custom(header), 0),
        };
        (target, rank + 1)
    }

    /// Beside "Vorname", "Name" is the last name; beside "Apellidos", "Nombre" is the first.
    fn read_bare_names(&mut self) {
        let first_name = self
            .targets
            .iter()
            .position(|target| *target == Target::FirstName);
        let has_last_name = self.has(&Target::LastName);
        match first_name {
            Some(first_name) if !has_last_name => {
                let Some(column) = self.headed(&["name", "nom"]) else {
                    return;
                };
                let mut top = self.table.rows.iter().take(MAX_SAMPLES);
                if !top.any(|row| includes_first_name(row, column, first_name)) {
                    self.targets[column] = Target::LastName;
                }
            }
            None if has_last_name => {
                if let Some(column) = self.headed(&["nombre"]) {
                    self.targets[column] = Target::FirstName;
                }
            }
            _ => {}
        }
    }

    /// The first column whose header has one of these keys.
    fn headed(&self, keys: &[&str]) -> Option<usize> {
        let mut headers = self.table.headers.iter();
        headers.position(|header| keys.contains(&aliases::key(header).as_str()))
    }

    /// The column with exactly this header, else with one spelled alike, else with such a label.
    fn find(&self, header: &str) -> Result<usize> {
        let headers = &self.table.headers;
        let key = aliases::key(header);
        let exact = headers.iter().position(|known| known == header);
        let alike = self.headed(&[key.as_str()]);
        let by_label = headers
            .iter()
            .position(|known| aliases::key(aliases::label(known)) == key);
        if let Some(column) = exact.or(alike).or(by_label) {
            return Ok(column);
        }
        let message = format!("The file has no column \u{201c}{header}\u{201d}.");
        let known = headers.iter().map(String::as_str);
        Err(Error::invalid("map_column", message).suggest(header, known))
    }

    /// Gives a column the meaning that the admin chose, and returns the column.
    fn remap(&mut self, header: &str, word: &str) -> Result<usize> {
        let column = self.find(header)?;
        let target = Target::from_word(word)?;
        match self.targets[column] {
            Target::Secret if !matches!(target, Target::Secret | Target::Ignore) => {
                return Err(Error::refused(format!(
                    "\u{201c}{header}\u{201d} holds passwords or other secrets, which are never \
                     imported."
                )));
            }
            Target::Secret => {}
            _ => self.targets[column] = target,
        }
        Ok(column)
    }

    /// With no header that identifies people, the first column of addresses does; then a column of
    /// full names is sought.
    fn find_by_content(&mut self) {
        if self.targets.iter().any(Target::identifies) {
            return;
        }
        self.assign_by_content(Target::Email, looks_like_address);
        self.assign_by_content(Target::Name, looks_like_full_name);
    }

    /// Unless a column has this meaning, gives it to the first free one whose cells pass the test.
    fn assign_by_content(&mut self, target: Target, test: fn(&str) -> bool) {
        if self.has(&target) {
            return;
        }
        for column in 0..self.targets.len() {
            let is_free = matches!(self.targets[column], Target::Ignore | Target::Custom(_));
            if is_free && self.mostly(column, test) {
                self.targets[column] = target;
                return;
            }
        }
    }

    /// Where several columns mean the same, the best-named one that holds anything keeps it; the
    /// others become custom fields.
    fn keep_one_of_each(&mut self, ranks: &[usize]) -> Result<()> {
        let mut order: Vec<usize> = (0..self.targets.len()).collect();
        order.sort_by_key(|column| {
            (
                ranks[*column] > 0,
                self.samples[*column].is_empty(),
                ranks[*column],
            )
        });
        let mut holders: HashMap<Target, usize> = HashMap::new();
        for column in order {
            if self.targets[column].is_single()
                && let Some(&holder) = holders.get(&self.targets[column])
            {
                self.targets[column] = self.fallback(column, holder, &holders)?;
            }
            holders.insert(self.targets[column].clone(), column);
        }
        Ok(())
    }

    /// What becomes of a column whose meaning the column `holder` has taken.
    fn fallback(
        &self,
        column: usize,
        holder: usize,
        taken: &HashMap<Target, usize>,
    ) -> Result<Target> {
        let mut rows = self.table.rows.iter();
        let differs =
            rows.any(|row| row.cell(column).is_some() && row.cell(column) != row.cell(holder));
        if !differs {
            return Ok(Target::Ignore);
        }
        let header = &self.table.headers[column];
        let target = custom(header);
        let same_header = aliases::key(header) == aliases::key(&self.table.headers[holder]);
        if same_header || taken.contains_key(&target) {
            return Err(unreadable(format!(
                "Columns {} and {} are both \u{201c}{header}\u{201d} and differ. Rename or remove \
                 one.",
                holder + 1,
                column + 1
            )));
        }
        Ok(target)
    }

    pub fn mappings(&self) -> Vec<ColumnMapping> {
        let mut mappings = Vec::new();
        for (column, header) in self.table.headers.iter().enumerate() {
            let target = &self.targets[column];
            let withheld = *target == Target::Secret
                || (*target == Target::Ignore && *header == aliases::unnamed(column));
            let samples = if withheld {
                Vec::new()
            } else {
                self.shown_samples(column)
            };
            mappings.push(ColumnMapping {
                header: header.clone(),
                field: target.word(),
                samples,
            });
        }
        mappings
    }

    /// The first three different values, cut short.
    fn shown_samples(&self, column: usize) -> Vec<String> {
        let mut shown: IndexSet<String> = IndexSet::new();
        for cell in &self.samples[column] {
            if !looks_secret(cell) {
                shown.insert(cell.chars().take(60).collect());
            }
        }
        shown.into_iter().take(3).collect()
    }
}
