//! Deciding what each column of a table holds.

use std::collections::{BTreeMap, HashMap};

use rolebook_directory::{Error, Result, text};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    aliases::{self, Target},
    read::{Table, looks_like_address, unreadable},
    values::{self, looks_secret},
};

/// How many cells of a column are looked at to judge it.
const MAX_SAMPLES: usize = 200;

#[derive(Debug, Serialize, JsonSchema)]
pub struct ColumnMapping {
    pub header: String,
    /// What it is read as: email, username, login, name, first_name, last_name, phone,
    /// external_id, status, enabled, blocked, account_control, object_class, groups, access,
    /// role, projects, role_flag, until, field:KEY, ignore, or secret, which cannot be
    /// changed.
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
    let key = aliases::snake_case(if header.contains('[') {
        aliases::label(header)
    } else {
        header
    });
    let key = text::field_key(&key).or_else(|_| {
        text::field_key(&format!("source_{key}"))
            .and_then(|kept| text::required("", &key, 57).map(|_| kept))
    });
    key.map_or(Target::Ignore, |key| Target::Custom(key.into()))
}

impl<'a> Columns<'a> {
    pub fn of(table: &'a Table, mapped: &BTreeMap<String, String>) -> Result<Self> {
        let mut samples = vec![Vec::new(); table.headers.len()];
        for (column, cell) in table
            .rows
            .iter()
            .filter(|row| !row.is_example())
            .flat_map(|row| row.cells())
        {
            if let Some(sample) = samples
                .get_mut(column)
                .filter(|sample| sample.len() < MAX_SAMPLES)
            {
                sample.push(cell);
            }
        }
        let mut columns = Self {
            targets: Vec::new(),
            samples,
            table,
        };
        let (targets, mut ranks): (Vec<_>, Vec<_>) = (0..table.headers.len())
            .map(|column| columns.recognise(column))
            .unzip();
        columns.targets = targets;
        columns.read_bare_names();
        for (header, word) in mapped {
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
        self.samples[column]
            .iter()
            .filter(|cell| test(cell))
            .count()
            * 2
            > self.samples[column].len()
    }

    pub fn has(&self, target: &Target) -> bool {
        self.targets.contains(target)
    }

    /// A column's meaning and rank, from its header as far as its content bears that out.
    fn recognise(&self, column: usize) -> (Target, usize) {
        let header = &self.table.headers[column];
        let key = aliases::key(header);
        let (target, rank) = match aliases::recognise(header) {
            _ if self.samples[column].iter().any(|cell| looks_secret(cell))
                && self.mostly(column, looks_secret) =>
            {
                (Target::Secret, 0)
            }
            // Nothing says what an unnamed column holds, and it could be passwords.
            _ if *header == aliases::unnamed(column) => (Target::Ignore, 0),
            // Row numbers are no identity: another file would number other people alike.
            Some((Target::ExternalId, _))
                if matches!(key.as_str(), "id" | "userid")
                    && !self
                        .mostly(column, |cell| cell.len() >= 9 && !looks_like_address(cell)) =>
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
            None if key == "state"
                && self.mostly(column, |cell| {
                    cell.len() > 2 && values::status(cell).is_some()
                }) =>
            {
                (Target::Status, 0)
            }
            Some(known) => known,
            None => (custom(header), 0),
        };
        (target, rank + 1)
    }

    /// Beside "Vorname", "Name" is the last name; beside "Apellidos", "Nombre" is the first.
    fn read_bare_names(&mut self) {
        let named = |keys: &[&str]| {
            self.table
                .headers
                .iter()
                .position(|header| keys.contains(&aliases::key(header).as_str()))
        };
        let (first, last) = (
            self.targets
                .iter()
                .position(|target| *target == Target::FirstName),
            self.has(&Target::LastName),
        );
        match (named(&["name", "nom"]), named(&["nombre"]), first) {
            (Some(column), _, Some(first)) if !last => {
                let whole = |row: &crate::read::Row| {
                    row.cell(column)
                        .zip(row.cell(first))
                        .is_some_and(|(name, first)| name.contains(first))
                };
                if !self.table.rows.iter().take(MAX_SAMPLES).any(whole) {
                    self.targets[column] = Target::LastName;
                }
            }
            (_, Some(column), None) if last => self.targets[column] = Target::FirstName,
            _ => {}
        }
    }

    fn remap(&mut self, header: &str, word: &str) -> Result<usize> {
        let headers = &self.table.headers;
        let alike = |name: fn(&str) -> &str| {
            headers
                .iter()
                .position(|known| aliases::key(name(known)) == aliases::key(header))
        };
        let column = headers
            .iter()
            .position(|known| known == header)
            .or_else(|| alike(|known| known))
            .or_else(|| alike(aliases::label));
        let missing = || {
            Error::invalid(
                "map_column",
                format!("The file has no column \u{201c}{header}\u{201d}."),
            )
            .suggest(header, headers.iter().map(String::as_str))
        };
        let (column, target) = (column.ok_or_else(missing)?, Target::from_word(word)?);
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
        let is_name = |cell: &str| {
            cell.contains(' ')
                && cell
                    .chars()
                    .all(|c| c.is_alphabetic() || " ,.'’-".contains(c))
                && cell.starts_with(char::is_uppercase)
        };
        let tests = [
            (Target::Email, &looks_like_address as &dyn Fn(&str) -> bool),
            (Target::Name, &is_name),
        ];
        for (target, test) in tests {
            let free = |column: &usize| {
                matches!(self.targets[*column], Target::Ignore | Target::Custom(_))
            };
            if let Some(column) = (0..self.targets.len())
                .filter(free)
                .find(|column| self.mostly(*column, test))
                .filter(|_| !self.has(&target))
            {
                self.targets[column] = target;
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
            let header = &self.table.headers[column];
            if let Some(holder) = holders
                .get(&self.targets[column])
                .copied()
                .filter(|_| self.targets[column].is_single())
            {
                let differ = |row: &crate::read::Row| {
                    row.cell(column).is_some() && row.cell(column) != row.cell(holder)
                };
                let fallback =
                    Some(custom(header)).filter(|fallback| !holders.contains_key(fallback));
                self.targets[column] = match fallback
                    .filter(|_| aliases::key(header) != aliases::key(&self.table.headers[holder]))
                {
                    _ if !self.table.rows.iter().any(differ) => Target::Ignore,
                    Some(fallback) => fallback,
                    None => {
                        return Err(unreadable(format!(
                            "Columns {} and {} are both \u{201c}{header}\u{201d} and differ. \
                             Rename or remove one.",
                            holder + 1,
                            column + 1
                        )));
                    }
                };
            }
            holders.insert(self.targets[column].clone(), column);
        }
        Ok(())
    }

    pub fn mappings(&self) -> Vec<ColumnMapping> {
        let mapping = |(column, header): (usize, &String)| {
            let withheld = self.targets[column] == Target::Secret
                || (self.targets[column] == Target::Ignore && *header == aliases::unnamed(column));
            let shown = self.samples[column]
                .iter()
                .filter(|cell| !withheld && !looks_secret(cell));
            let samples = shown
                .map(|cell| cell.chars().take(60).collect())
                .collect::<indexmap::IndexSet<String>>()
                .into_iter()
                .take(3)
                .collect();
            ColumnMapping {
                header: header.clone(),
                field: self.targets[column].word(),
                samples,
            }
        };
        self.table.headers.iter().enumerate().map(mapping).collect()
    }
}
