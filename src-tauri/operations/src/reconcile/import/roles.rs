//! Other systems' roles: proposing the nearest built-in one, and applying a mapping once it is
//! confirmed.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rolebook_directory::{
    Error, ProjectId, Result, Text, View,
    access::{BuiltinRole, Catalogue},
    guards::require_grantable,
    text,
    text::{count, fold},
};

use super::{
    file::{Row, RowAccess},
    report::{ForeignRole, Report, RowMessage},
};

pub(super) struct RoleMap {
    confirmed: BTreeMap<Text, String>,
    seen: IndexMap<Text, Seen>,
    notices: Vec<RowMessage>,
}

struct Seen {
    role: ForeignRole,
    /// So that a row which has the role twice counts as one person.
    last_row: Option<usize>,
}

/// A role's name as plain lower-case words.
struct RoleName(String);

impl RoleName {
    /// Whether any of these stands anywhere in it.
    fn has(&self, stems: &[&str]) -> bool {
        stems.iter().any(|stem| self.0.contains(stem))
    }

    fn has_word(&self, words: &[&str]) -> bool {
        self.0.split(' ').any(|word| words.contains(&word))
    }
}

/// Full access becomes account admin, limited access a project role. In doubt, the least.
fn propose(name: &str, has_project: bool) -> &'static str {
    let name = RoleName(text::words(&text::search_key(name), " "));
    let is_nothing =
        name.has_word(&["none", "no", "non", "default", "offline"]) || name.has(&["authorization"]);
    let reads = name.has(&[
        "read", "view", "guest", "gast", "audit", "observ", "lese", "lect",
    ]);
    let leads = name.has(&["admin", "owner", "manager", "maintainer", "verwalter"])
        || name.has_word(&["lead", "root", "superuser"]);
    let is_global = name.has(&[
        "super",
        "tenant",
        "global",
        "account admin",
        "full access",
        "vollzugriff",
        "complet",
    ]);
    let is_local = has_project
        || name.has(&[
            "project",
            "projekt",
            "site",
            "team",
            "manager",
            "maintainer",
            "lead",
        ]);
    let edits = name.has(&[
        "edit",
        "operat",
        "write",
        "contrib",
        "develop",
        "project user",
        "bearbeit",
    ]);
    let is_ordinary = name.has_word(&["user", "member", "standard", "benutzer"]);

    if is_nothing {
        BuiltinRole::Member.slug()
    } else if reads {
        BuiltinRole::ProjectViewer.slug()
    } else if is_global && (leads || name.has(&["full", "voll", "complet"])) {
        BuiltinRole::AccountAdmin.slug()
    } else if leads && is_local {
        BuiltinRole::ProjectAdmin.slug()
    } else if leads || name.has_word(&["full", "all"]) {
        BuiltinRole::AccountAdmin.slug()
    } else if edits || (is_ordinary && has_project) {
        BuiltinRole::ProjectEditor.slug()
    } else if is_ordinary {
        BuiltinRole::Member.slug()
    } else {
        BuiltinRole::ProjectViewer.slug()
    }
}

/// The slug of the role that a mapping names as its target.
pub(super) fn checked_target(catalogue: &Catalogue, target: &str) -> Result<String> {
    slug_of_target(catalogue, target).map_err(|error| error.at("map_role"))
}

fn slug_of_target(catalogue: &Catalogue, target: &str) -> Result<String> {
    let is_nothing = matches!(target.trim(), "" | "none");
    let role = catalogue.find_role(if is_nothing {
        BuiltinRole::Member.slug()
    } else {
        target
    })?;
    if role.is_admin() && !role.is_grantable() {
        return Err(Error::refused(
            "Owner and superadmin are never imported. Map it to account_admin.",
        ));
    }
    let slug = if role.is_implicit() {
        BuiltinRole::Member.slug()
    } else {
        role.slug()
    };
    Ok(slug.to_owned())
}

impl RoleMap {
    pub fn new(view: &View, mapping: &BTreeMap<String, String>) -> Result<Self> {
        let catalogue = view.tenant.catalogue();
        let mut confirmed = BTreeMap::new();
        for (foreign, target) in mapping {
            let slug = checked_target(catalogue, target)?;
            confirmed.insert(fold(foreign), slug);
        }
        Ok(Self {
            confirmed,
            seen: IndexMap::new(),
            notices: Vec::new(),
        })
    }

    /// The row's access in this directory's own roles.
    pub fn translate(&mut self, view: &View, row: &Row) -> Result<Vec<RowAccess>> {
        let mut access = Vec::with_capacity(row.access.len());
        for entry in &row.access {
            access.extend(self.translate_entry(view, entry, row.number)?);
        }
        Ok(access)
    }

    /// `None` for an entry that gives nothing.
    fn translate_entry(
        &mut self,
        view: &View,
        entry: &RowAccess,
        row: usize,
    ) -> Result<Option<RowAccess>> {
        let catalogue = view.tenant.catalogue();
        let mapped = if self.confirmed.is_empty() {
            None
        } else {
            self.confirmed.get(&fold(&entry.role)).cloned()
        };
        let native = catalogue
            .role(&entry.role)
            .filter(|role| mapped.is_none() && (role.is_grantable() || role.is_implicit()));
        if native.is_none() {
            self.note(entry, row, &mapped);
        }
        let role = match &mapped {
            Some(slug) => catalogue.role(slug),
            None => native,
        };
        let role = match role {
            Some(role) if role.is_grantable() => role,
            _ => return Ok(None),
        };
        // What is mapped to an admin role holds on the whole organisation.
        let project = if native.is_none() && role.is_admin() {
            None
        } else {
            entry.project.clone()
        };
        let name = &entry.role;
        if project.is_none() && !entry.everywhere && !role.is_admin() {
            let word = view.tenant.project_word();
            let message =
                format!("\u{201c}{name}\u{201d} comes without a {word}, so it was not given.");
            self.notices.push(RowMessage { row, message });
            return Ok(None);
        }
        if view.end_of(entry.until).is_some_and(|end| end <= view.now) {
            let message = format!("\u{201c}{name}\u{201d} has ended already, so it was not given.");
            self.notices.push(RowMessage { row, message });
            return Ok(None);
        }
        // The project may not exist yet; only whether there is one matters here.
        let scope = project.is_some().then(ProjectId::default);
        require_grantable(catalogue, role.slug(), scope)?;
        Ok(Some(RowAccess {
            role: role.slug().to_owned(),
            project,
            ..*entry
        }))
    }

    fn note(&mut self, entry: &RowAccess, row: usize, mapped: &Option<String>) {
        let seen = self.seen.entry(fold(&entry.role)).or_insert_with(|| Seen {
            role: ForeignRole {
                name: entry.role.clone(),
                people: 0,
                proposed: propose(&entry.role, entry.project.is_some()).to_owned(),
                mapped_to: mapped.clone(),
            },
            last_row: None,
        });
        if seen.last_row != Some(row) {
            seen.last_row = Some(row);
            seen.role.people += 1;
        }
    }

    pub fn finish(self, report: &mut Report) {
        report.notices.extend(self.notices);
        for seen in self.seen.into_values() {
            let foreign = seen.role;
            if foreign.mapped_to.is_none() {
                let ForeignRole { name, proposed, .. } = &foreign;
                let people = count(foreign.people, "person", "people");
                let message = format!(
                    "\u{201c}{name}\u{201d} ({people}) is no role here, and gives nothing until \
                     it is mapped. Proposed: {proposed}."
                );
                report.notices.push(RowMessage::about_file(message));
            }
            report.foreign_roles.push(foreign);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn proposes_the_nearest_built_in_role() {
        let expected = [
            ("superadmin", false, BuiltinRole::AccountAdmin.slug()),
            ("tenant_admin", true, BuiltinRole::AccountAdmin.slug()),
            ("owner", false, BuiltinRole::AccountAdmin.slug()),
            ("is_admin", false, BuiltinRole::AccountAdmin.slug()),
            ("Full access", false, BuiltinRole::AccountAdmin.slug()),
            ("Site Admin", true, BuiltinRole::ProjectAdmin.slug()),
            ("operator", true, BuiltinRole::ProjectEditor.slug()),
            ("Project User", true, BuiltinRole::ProjectEditor.slug()),
            ("Read only", true, BuiltinRole::ProjectViewer.slug()),
            ("read-only admin", false, BuiltinRole::ProjectViewer.slug()),
            ("sites", true, BuiltinRole::ProjectViewer.slug()),
            ("user", false, BuiltinRole::Member.slug()),
            ("offline_access", false, BuiltinRole::Member.slug()),
        ];
        for (name, has_project, role) in expected {
            assert_eq!(propose(name, has_project), role, "{name}");
        }
    }
}
