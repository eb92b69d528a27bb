//! Other systems' roles: proposing the nearest built-in one, and applying a mapping once it is
//! confirmed.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rolebook_directory::{
    Error, Result, Text, View,
    access::{ACCOUNT_ADMIN, MEMBER, PROJECT_ADMIN, PROJECT_EDITOR, PROJECT_VIEWER},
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
    /// Each foreign role, with the last row that had it.
    seen: IndexMap<Text, (ForeignRole, usize)>,
    notices: Vec<RowMessage>,
}

/// Full access becomes account admin, limited access a project role. In doubt, the least.
fn propose(name: &str, has_project: bool) -> &'static str {
    let name = text::words(&text::search_key(name), " ");
    let has = |stems: &[&str]| stems.iter().any(|stem| name.contains(stem));
    let is = |words: &[&str]| name.split(' ').any(|word| words.contains(&word));
    let leads = has(&["admin", "owner", "manager", "maintainer", "verwalter"])
        || is(&["lead", "root", "superuser"]);
    match () {
        () if is(&["none", "no", "non", "default", "offline"]) || has(&["authorization"]) => MEMBER,
        () if has(&[
            "read", "view", "guest", "gast", "audit", "observ", "lese", "lect",
        ]) =>
        {
            PROJECT_VIEWER
        }
        () if has(&[
            "super",
            "tenant",
            "global",
            "account admin",
            "full access",
            "vollzugriff",
            "complet",
        ]) && (leads || has(&["full", "voll", "complet"])) =>
        {
            ACCOUNT_ADMIN
        }
        () if leads
            && (has_project
                || has(&[
                    "project",
                    "projekt",
                    "site",
                    "team",
                    "manager",
                    "maintainer",
                    "lead",
                ])) =>
        {
            PROJECT_ADMIN
        }
        () if leads || is(&["full", "all"]) => ACCOUNT_ADMIN,
        () if has(&[
            "edit",
            "operat",
            "write",
            "contrib",
            "develop",
            "project user",
            "bearbeit",
        ]) =>
        {
            PROJECT_EDITOR
        }
        () if is(&["user", "member", "standard", "benutzer"]) => {
            if has_project {
                PROJECT_EDITOR
            } else {
                MEMBER
            }
        }
        () => PROJECT_VIEWER,
    }
}

impl RoleMap {
    pub fn new(view: &View, mapping: &BTreeMap<String, String>) -> Result<Self> {
        let catalogue = view.tenant.catalogue();
        let checked = |(old, new): (&String, &String)| {
            let role = catalogue.find_role(if matches!(new.trim(), "" | "none") {
                MEMBER
            } else {
                new
            })?;
            if role.is_admin() && !role.is_grantable() {
                return Err(Error::refused(
                    "Owner and superadmin are never imported. Map it to account_admin.",
                ));
            }
            Ok((
                fold(old),
                if role.is_implicit() {
                    MEMBER
                } else {
                    role.slug()
                }
                .to_owned(),
            ))
        };
        let confirmed = mapping
            .iter()
            .map(checked)
            .collect::<Result<_>>()
            .map_err(|error| error.at("map_role"))?;
        Ok(Self {
            confirmed,
            seen: IndexMap::new(),
            notices: Vec::new(),
        })
    }

    /// The row's access in this directory's own roles.
    pub fn translate(&mut self, view: &View, row: &Row) -> Result<Vec<RowAccess>> {
        let catalogue = view.tenant.catalogue();
        let mut access = Vec::with_capacity(row.access.len());
        for entry in &row.access {
            let mapped = if self.confirmed.is_empty() {
                None
            } else {
                self.confirmed.get(&fold(&entry.role)).cloned()
            };
            let own = catalogue
                .role(&entry.role)
                .filter(|role| mapped.is_none() && (role.is_grantable() || role.is_implicit()));
            if own.is_none() {
                self.note(entry, row.number, &mapped);
            }
            let Some(role) = own
                .or_else(|| catalogue.role(mapped.as_deref()?))
                .filter(|role| role.is_grantable())
            else {
                continue;
            };
            let project = entry
                .project
                .clone()
                .filter(|_| own.is_some() || !role.is_admin());
            let mut notice = |message: String| {
                self.notices.push(RowMessage {
                    row: row.number,
                    message,
                })
            };
            if project.is_none() && !entry.everywhere && !role.is_admin() {
                notice(format!(
                    "\u{201c}{}\u{201d} comes without a {}, so it was not given.",
                    entry.role,
                    view.tenant.project_word()
                ));
            } else if entry.until.is_some_and(|end| end <= view.now) {
                notice(format!(
                    "\u{201c}{}\u{201d} has ended already, so it was not given.",
                    entry.role
                ));
            } else {
                require_grantable(
                    catalogue,
                    role.slug(),
                    project.as_ref().map(|_| rolebook_directory::Id::default()),
                )?;
                access.push(RowAccess {
                    role: role.slug().to_owned(),
                    project,
                    ..*entry
                });
            }
        }
        Ok(access)
    }

    fn note(&mut self, entry: &RowAccess, row: usize, mapped: &Option<String>) {
        let proposed = propose(&entry.role, entry.project.is_some()).to_owned();
        let foreign = ForeignRole {
            name: entry.role.clone(),
            people: 0,
            proposed,
            mapped_to: mapped.clone(),
        };
        let (foreign, last_row) = self
            .seen
            .entry(fold(&entry.role))
            .or_insert((foreign, usize::MAX));
        foreign.people += usize::from(std::mem::replace(last_row, row) != row);
    }

    pub fn finish(self, report: &mut Report) {
        report.notices.extend(self.notices);
        for (foreign, _) in self.seen.into_values() {
            if foreign.mapped_to.is_none() {
                let (name, people, proposed) = (
                    &foreign.name,
                    count(foreign.people, "person", "people"),
                    &foreign.proposed,
                );
                let message = format!(
                    "\u{201c}{name}\u{201d} ({people}) is no role here, and gives nothing until \
                     it is mapped. Proposed: {proposed}."
                );
                report.notices.push(RowMessage { row: 0, message });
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
            ("superadmin", false, ACCOUNT_ADMIN),
            ("tenant_admin", true, ACCOUNT_ADMIN),
            ("owner", false, ACCOUNT_ADMIN),
            ("is_admin", false, ACCOUNT_ADMIN),
            ("Full access", false, ACCOUNT_ADMIN),
            ("Site Admin", true, PROJECT_ADMIN),
            ("operator", true, PROJECT_EDITOR),
            ("Project User", true, PROJECT_EDITOR),
            ("Read only", true, PROJECT_VIEWER),
            ("read-only admin", false, PROJECT_VIEWER),
            ("sites", true, PROJECT_VIEWER),
            ("user", false, MEMBER),
            ("offline_access", false, MEMBER),
        ];
        for (name, has_project, role) in expected {
            assert_eq!(propose(name, has_project), role, "{name}");
        }
    }
}
