//! LDIF (RFC 2849), as OpenLDAP and Active Directory write it.

use std::collections::{BTreeSet, HashMap};

use base64::{Engine, engine::general_purpose::STANDARD};
use rolebook_directory::{Result, text::fold};

use super::{
    limits::unreadable,
    table::{Records, Table},
};
use crate::values::{distinct_names, dn_parts};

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

    fn is_person(&self) -> bool {
        let unclassed = self.values("objectClass").next().is_none()
            && self
                .values("mail")
                .chain(self.values("uid"))
                .next()
                .is_some();
        let person = self.has_class(|class| {
            class.ends_with("person") || matches!(class, "user" | "posixaccount" | "account")
        });
        unclassed || (person && !self.has_class(|class| class == "computer"))
    }
}

pub fn is_ldif(text: &str) -> bool {
    let skipped = |line: &&str| {
        line.is_empty() || line.starts_with(['#', ' ']) || line.starts_with("version:")
    };
    text.split(['\r', '\n'])
        .find(|line| !skipped(line))
        .and_then(|line| line.get(..3))
        .is_some_and(|start| start.eq_ignore_ascii_case("dn:"))
}

fn entries(text: &str) -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = Vec::new();
    let breaks = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = text
        .split(breaks)
        .map(|line| line.trim_end_matches('\r'))
        .enumerate()
        .peekable();
    let mut open = false;
    while let Some((at, first)) = lines.next() {
        let mut line = first.to_owned();
        while let Some((_, folded)) =
            lines.next_if(|(_, next)| !first.is_empty() && next.starts_with(' '))
        {
            line.push_str(&folded[1..]);
        }
        open &= !line.trim().is_empty();
        if line.trim().is_empty() || line.starts_with('#') {
            continue;
        }
        let fault = |what: &str| unreadable(format!("Line {} of the LDIF file {what}.", at + 1));
        let (name, value) = line.split_once(':').ok_or_else(|| fault("has no colon"))?;
        let value = match value.as_bytes().first() {
            Some(b':') => {
                // Spaces at the ends of folded lines end up inside the value.
                let encoded: String = value[1..].split_whitespace().collect();
                String::from_utf8(
                    STANDARD
                        .decode(encoded)
                        .map_err(|_| fault("is not valid base64"))?,
                )
                .ok()
            }
            // A URL is never fetched.
            Some(b'<') => None,
            _ => Some(value.trim().to_owned()),
        };
        if name.eq_ignore_ascii_case("dn") {
            entries.push(Entry {
                line: at + 1,
                attributes: Vec::new(),
            });
            open = true;
        }
        if name.eq_ignore_ascii_case("changetype")
            && value
                .as_deref()
                .is_none_or(|change| !change.eq_ignore_ascii_case("add"))
        {
            return Err(fault("describes a change. Export the entries themselves"));
        }
        let is_text =
            |value: &String| !value.contains(|c: char| c.is_control() && !c.is_whitespace());
        if let Some((entry, value)) = entries
            .last_mut()
            .filter(|_| open)
            .zip(value.filter(is_text))
        {
            entry.attributes.push((name.to_owned(), value));
        }
    }
    Ok(entries)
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

pub fn read(text: &str) -> Result<Table> {
    let entries = entries(text)?;
    let defined = entries
        .iter()
        .filter(|entry| entry.is_group())
        .map(Entry::dn);
    let mentioned = entries.iter().flat_map(|entry| entry.values("memberOf"));
    let paths: indexmap::IndexMap<String, Vec<String>> = mentioned
        .chain(defined)
        .map(|dn| (dn_key(dn), dn_parts(dn)))
        .collect();
    let names: HashMap<&String, String> =
        paths.keys().zip(distinct_names(paths.values())).collect();

    // From a member's key, or from `uid=` and a login, to the keys of its groups.
    let mut parents: HashMap<String, Vec<String>> = HashMap::new();
    for entry in &entries {
        let members = entry
            .values("member")
            .chain(entry.values("uniqueMember"))
            .map(dn_key);
        for member in members
            .chain(
                entry
                    .values("memberUid")
                    .map(|uid| format!("uid={}", fold(uid))),
            )
            .filter(|_| entry.is_group())
        {
            parents.entry(member).or_default().push(dn_key(entry.dn()));
        }
        parents
            .entry(dn_key(entry.dn()))
            .or_default()
            .extend(entry.values("memberOf").map(dn_key));
    }

    let mut records = Records::default();
    for person in entries.iter().filter(|entry| entry.is_person()) {
        // Rolebook's groups do not nest, so the members of an inner group join the outer one too.
        let mut waiting: Vec<String> = person
            .values("uid")
            .map(|uid| format!("uid={}", fold(uid)))
            .chain([dn_key(person.dn())])
            .collect();
        let mut groups = BTreeSet::new();
        while let Some(member) = waiting.pop() {
            waiting.extend(
                parents
                    .get(&member)
                    .into_iter()
                    .flatten()
                    .filter(|group| groups.insert(*group))
                    .cloned(),
            );
        }
        let groups = groups
            .into_iter()
            .filter_map(|key| names.get(key).map(String::as_str))
            .collect::<Vec<_>>()
            .join("|");
        let plain = person.attributes.iter().filter(|(name, _)| {
            !name.contains(';')
                && !["memberof", "objectclass"].contains(&name.to_ascii_lowercase().as_str())
        });
        records.push(
            person.line,
            plain
                .map(|(name, value)| (name.to_ascii_lowercase(), value.clone()))
                .chain([("groups".to_owned(), groups)]),
        )?;
    }
    let defined = entries
        .iter()
        .filter(|entry| entry.is_group())
        .filter_map(|group| names.get(&dn_key(group.dn())).cloned());
    Ok(records.into_table("LDIF", defined.collect()))
}
