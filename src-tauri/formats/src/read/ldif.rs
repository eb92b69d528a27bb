//! LDIF (RFC 2849), as OpenLDAP and Active Directory write it.

use std::collections::{BTreeSet, HashMap};

use base64::{Engine, engine::general_purpose::STANDARD};
use indexmap::{IndexMap, IndexSet};
use rolebook_directory::{Error, Result, text::fold};

use super::{
    limits::unreadable,
    table::{Fields, Records, Table},
};
use crate::values::{distinct_names, dn_parts, starts_with_ignoring_case};

struct Entry {
    line: usize,
    /// Names as written and values that are text, in the file's order.
    attributes: Vec<(String, String)>,
}

impl Entry {
    fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.attributes
            .iter()
            .filter(move |(found, _)| found.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    fn dn(&self) -> &str {
        self.values("dn").next().unwrap_or_default()
    }

    fn has_class(&self, test: impl Fn(&str) -> bool) -> bool {
        self.values("objectClass")
            .any(|class| test(&class.to_ascii_lowercase()))
    }

    fn is_group(&self) -> bool {
        self.has_class(|class| class.starts_with("group") || class.ends_with("group"))
    }

    fn has(&self, name: &str) -> bool {
        self.values(name).next().is_some()
    }

    fn is_person(&self) -> bool {
        if !self.has("objectClass") {
            return self.has("mail") || self.has("uid");
        }
        let person = self.has_class(|class| {
            class.ends_with("person") || matches!(class, "user" | "posixaccount" | "account")
        });
        person && !self.has_class(|class| class == "computer")
    }
}

/// Whether the first line after any comments and the version begins an entry.
pub fn is_ldif(text: &str) -> bool {
    for line in text.split(['\r', '\n']) {
        let skipped =
            line.is_empty() || line.starts_with(['#', ' ']) || line.starts_with("version:");
        if !skipped {
            return starts_with_ignoring_case(line, "dn:");
        }
    }
    false
}

fn fault(line: usize, what: &str) -> Error {
    unreadable(format!("Line {line} of the LDIF file {what}."))
}

fn entries(text: &str) -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = Vec::new();
    let breaks = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = text
        .split(breaks)
        .map(|line| line.trim_end_matches('\r'))
        .enumerate()
        .peekable();
    // A blank line ends an entry.
    let mut in_entry = false;
    while let Some((at, first)) = lines.next() {
        let number = at + 1;
        let mut line = first.to_owned();
        while let Some((_, folded)) =
            lines.next_if(|(_, next)| !first.is_empty() && next.starts_with(' '))
        {
            line.push_str(&folded[1..]);
        }
        if line.trim().is_empty() {
            in_entry = false;
            continue;
        }
        if line.starts_with('#') {
            continue;
        }
        let Some((name, written)) = line.split_once(':') else {
            return Err(fault(number, "has no colon"));
        };
        let value = value_of(written, number)?;
        if name.eq_ignore_ascii_case("dn") {
            entries.push(Entry {
                line: number,
                attributes: Vec::new(),
            });
            in_entry = true;
        }
        if name.eq_ignore_ascii_case("changetype")
            && !value
                .as_deref()
                .unwrap_or_default()
                .eq_ignore_ascii_case("add")
        {
            return Err(fault(
                number,
                "describes a change. Export the entries themselves",
            ));
        }
        if in_entry
            && let Some(entry) = entries.last_mut()
            && let Some(value) = value
            && is_text(&value)
        {
            entry.attributes.push((name.to_owned(), value));
        }
    }
    Ok(entries)
}

/// The value that follows a name's colon; `None` for binary data, and for a URL, which is never
/// fetched.
fn value_of(written: &str, line: usize) -> Result<Option<String>> {
    if written.starts_with('<') {
        return Ok(None);
    }
    let Some(encoded) = written.strip_prefix(':') else {
        return Ok(Some(written.trim().to_owned()));
    };
    // Spaces at the ends of folded lines end up inside the value.
    let encoded: String = encoded.split_whitespace().collect();
    match STANDARD.decode(encoded) {
        Ok(bytes) => Ok(String::from_utf8(bytes).ok()),
        Err(_) => Err(fault(line, "is not valid base64")),
    }
}

fn is_text(value: &str) -> bool {
    !value.contains(|c: char| c.is_control() && !c.is_whitespace())
}

/// Two spellings of one distinguished name have the same key.
fn dn_key(dn: &str) -> String {
    let without_uid = dn.rsplit_once("#'").map_or(dn, |(dn, _)| dn);
    dn_parts(without_uid)
        .iter()
        .map(|part| fold(part).to_string())
        .collect::<Vec<_>>()
        .join("\n")
}

/// The key of a member whom a POSIX group lists by login.
fn uid_key(uid: &str) -> String {
    format!("uid={}", fold(uid))
}

/// The groups that a file defines or mentions, and who is in them.
struct Groups {
    /// From a group's key to what it is called here.
    names: HashMap<String, String>,
    /// From a member's key to the keys of the groups that it is directly in.
    parents: HashMap<String, Vec<String>>,
}

impl Groups {
    fn of(entries: &[Entry]) -> Self {
        let mentioned = entries.iter().flat_map(|entry| entry.values("memberOf"));
        let defined = entries.iter().filter(|entry| entry.is_group());
        let mut paths: IndexMap<String, Vec<String>> = IndexMap::new();
        for dn in mentioned.chain(defined.map(Entry::dn)) {
            paths.insert(dn_key(dn), dn_parts(dn));
        }
        let names = distinct_names(paths.values());

        let mut parents: HashMap<String, Vec<String>> = HashMap::new();
        for entry in entries {
            let key = dn_key(entry.dn());
            if entry.is_group() {
                let by_dn = entry.values("member").chain(entry.values("uniqueMember"));
                let by_login = entry.values("memberUid").map(uid_key);
                for member in by_dn.map(dn_key).chain(by_login) {
                    parents.entry(member).or_default().push(key.clone());
                }
            }
            let member_of = entry.values("memberOf").map(dn_key);
            parents.entry(key).or_default().extend(member_of);
        }
        Self {
            names: paths.into_keys().zip(names).collect(),
            parents,
        }
    }

    /// The names of the groups that these members are directly in.
    fn directly_above(&self, members: impl IntoIterator<Item = String>) -> Vec<&str> {
        let keys: BTreeSet<&String> = members
            .into_iter()
            .filter_map(|member| self.parents.get(&member))
            .flatten()
            .collect();
        let names = keys.into_iter().filter_map(|key| self.names.get(key));
        names.map(String::as_str).collect()
    }

    fn names_for(&self, person: &Entry) -> Vec<&str> {
        self.directly_above(
            person
                .values("uid")
                .map(uid_key)
                .chain([dn_key(person.dn())]),
        )
    }
}

fn fields_of(person: &Entry, groups: &Groups) -> Fields {
    let mut fields = Fields::new();
    for (name, value) in &person.attributes {
        let name = name.to_ascii_lowercase();
        // A semicolon marks a variant of an attribute, such as `cn;lang-de`.
        if !name.contains(';') && name != "memberof" && name != "objectclass" {
            fields.push((name, value.clone()));
        }
    }
    fields.push(("groups".to_owned(), groups.names_for(person).join("|")));
    fields
}

pub fn read(text: &str) -> Result<Table> {
    let entries = entries(text)?;
    let groups = Groups::of(&entries);
    let mut records = Records::default();
    let mut defined = IndexSet::new();
    let mut nesting = Vec::new();
    for entry in &entries {
        if entry.is_person() {
            records.push(entry.line, fields_of(entry, &groups))?;
        }
        if entry.is_group()
            && let Some(name) = groups.names.get(&dn_key(entry.dn()))
        {
            defined.insert(name.clone());
            for outer in groups.directly_above([dn_key(entry.dn())]) {
                defined.insert(outer.to_owned());
                nesting.push((name.clone(), outer.to_owned()));
            }
        }
    }
    Ok(Table {
        nesting,
        ..records.into_table("LDIF", Vec::from_iter(defined))
    })
}
