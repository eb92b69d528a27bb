//! Which roles an actor may give, and whose account they may touch.
//!
//! - A role is given only by one who manages grants there, and holds all of it or may assign it.
//! - Someone's credentials are set only by an actor who could have given all of their roles.
//! - Only a superadmin changes a superadmin's account, or one that another organisation shares.

use crate::{
    Directory, Error, ProjectId, Result, View,
    access::{BuiltinPermission, BuiltinRole, CompiledRole, Fields, Holding, Subject, holds_role},
    records::{GrantSource, Person},
};

impl<'a> View<'a> {
    /// Whether the actor may give or remove this role in this scope.
    /// `holder` is the record that a filter on `rolebook/grant:manage` reads.
    pub fn may_give(
        &self,
        role: &CompiledRole,
        project: Option<ProjectId>,
        holder: &dyn Fields,
    ) -> Result<()> {
        self.may_hand_out(role, project)?;
        let scope = self.governing_scope(project);
        if self
            .allows(BuiltinPermission::GrantManage, scope, holder)
            .is_none()
        {
            return Err(self.cannot_give(role, project));
        }
        Ok(())
    }

    /// On an archived project only roles on the whole organisation have a say.
    fn governing_scope(&self, project: Option<ProjectId>) -> Option<ProjectId> {
        project.filter(|project| !self.tenant.is_archived(*project))
    }

    fn cannot_give(&self, role: &CompiledRole, project: Option<ProjectId>) -> Error {
        Error::forbidden(format!(
            "You cannot give or remove {} {}.",
            role.role.name,
            self.scope_phrase(project)
        ))
    }

    /// The part of [`View::may_give`] that does not depend on who receives the role.
    pub fn may_hand_out(&self, role: &CompiledRole, project: Option<ProjectId>) -> Result<()> {
        let name = &role.role.name;
        if role.is(BuiltinRole::Superadmin) {
            return self.cx.require_superadmin("stand in for a superadmin");
        }
        if role.is(BuiltinRole::Owner)
            && !self.cx.is_superadmin()
            && !(self.is_admin() && self.is_me(self.tenant.org.owner_id))
        {
            return Err(Error::forbidden(
                "Only the owner or a superadmin can do this to the owner.",
            ));
        }
        if self.is_admin() {
            return Ok(());
        }
        let scope = self.governing_scope(project);
        if !self.has_permission_in(scope, BuiltinPermission::GrantManage) {
            return Err(self.cannot_give(role, project));
        }
        for held in self.authorities(scope) {
            let may_assign = held
                .iter()
                .any(|mine| mine.may_assign.contains(role.slug()));
            if !holds_role(&held, role) && !may_assign {
                return Err(Error::forbidden(format!(
                    "You cannot give or remove {name}: you do not hold all of it there, and none \
                     of your roles may assign it."
                )));
            }
        }
        Ok(())
    }

    /// Whether the actor's roles there carry the permission under any filter, as must the role
    /// that their key is capped to.
    fn has_permission_in(&self, scope: Option<ProjectId>, permission: BuiltinPermission) -> bool {
        self.authorities(scope)
            .all(|held| held.iter().any(|role| role.mentions(permission)))
    }

    /// Whether the actor could have given every role that `holder` has.
    pub fn may_give_all(&self, holder: &Subject) -> Result<()> {
        for holding in holder.unexpired(self.now) {
            if !self.comes_with_joining(&holding) {
                self.may_give(holding.role, holding.project, holder)?;
            }
        }
        Ok(())
    }

    /// Whether every newcomer receives this. A project's role for new members was judged when it
    /// was set.
    pub(crate) fn comes_with_joining(&self, holding: &Holding) -> bool {
        let automatic = holding
            .grant()
            .is_some_and(|grant| grant.source == GrantSource::Automatic);
        let project = holding
            .project
            .and_then(|project| self.tenant.projects.get(project));
        let default_role = project.and_then(|project| project.default_role.as_deref());
        holding.role.is_implicit() || (automatic && default_role == Some(holding.role.slug()))
    }

    /// Refuses to touch someone who has a say over others that the actor lacks and could not give.
    pub fn require_no_stronger(&self, person: &Subject) -> Result<()> {
        if self.is_admin() {
            return Ok(());
        }
        for holding in person.unexpired(self.now) {
            if !self.comes_with_joining(&holding)
                && self.is_outranked_by(&holding)
                && self
                    .may_give(holding.role, holding.project, person)
                    .is_err()
            {
                return Err(Error::forbidden(
                    "You cannot edit someone whose roles are stronger than yours.",
                ));
            }
        }
        Ok(())
    }

    /// Whether the role carries an administrative permission that the actor lacks in its scope.
    fn is_outranked_by(&self, holding: &Holding) -> bool {
        BuiltinPermission::ALL.iter().any(|permission| {
            permission.is_administrative()
                && holding.role.mentions(*permission)
                && !self.has_permission_in(holding.project, *permission)
        })
    }

    /// Whether the account itself, and not just its membership here, is this actor's to change.
    pub fn governs_account(&self, directory: &Directory, person: &Person) -> Result<()> {
        if self.cx.is_superadmin() {
            Ok(())
        } else if person.superadmin {
            Err(Error::refused(
                "Only a superadmin can change a superadmin's account.",
            ))
        } else if directory
            .tenants_of(person.id)
            .any(|tenant| tenant.id() != self.tenant.id())
        {
            Err(Error::refused(
                "This account also belongs to another organisation. You can only change its \
                 membership here.",
            ))
        } else {
            Ok(())
        }
    }
}

/// Whether the actor may change someone's e-mail or credentials, or hand out a link that sets them.
/// The account must be theirs to change, and every role of it theirs to give.
pub fn may_set_credentials(view: &View, person: &Subject) -> Result<()> {
    if let Some(account) = person.person {
        view.governs_account(view.directory, account)?;
    }
    view.may_give_all(person).map_err(|_| {
        Error::forbidden(
            "You can change someone's e-mail or credentials only if you could have given every \
             role they hold.",
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code, Id,
        fixture::*,
        records::{Grant, Project, Role},
    };

    fn may_give(acme: &Acme, giver: Id, role: &str) -> bool {
        acme.view(&acme.actor(giver))
            .may_give(acme.tenant().catalogue().role(role).unwrap(), None, &())
            .is_ok()
    }

    fn may_reset(acme: &Acme, actor: Id, person: Id) -> Result<()> {
        may_set_credentials(&acme.view(&acme.actor(actor)), &acme.subject(person))
    }

    #[test]
    fn a_role_is_given_by_one_who_holds_all_of_it_or_may_assign_it() {
        let mut acme = Acme::new();
        let role = acme.role("desk", &["grant:manage", "project:read"]);
        let desk = acme.holder_of("desk");
        assert!(
            may_give(&acme, desk, "project_viewer") && !may_give(&acme, desk, "project_editor")
        );
        acme.put(Role {
            may_assign: vec!["project_editor".into()],
            ..role
        });
        assert!(may_give(&acme, desk, "project_editor") && !may_give(&acme, desk, "account_admin"));
    }

    #[test]
    fn holding_a_role_is_not_enough_without_managing_grants() {
        let mut acme = Acme::new();
        let editor = acme.holder_of("project_editor");
        assert!(!may_give(&acme, editor, "project_viewer"));
    }

    #[test]
    fn a_permission_held_with_hidden_fields_is_not_held_whole() {
        let mut acme = Acme::new();
        let mut role = acme.role("desk", &["grant:manage", "project:read"]);
        role.rules[0].hide = vec!["name".into()];
        acme.put(role);
        let desk = acme.holder_of("desk");
        assert!(!may_give(&acme, desk, "project_viewer"));
    }

    #[test]
    fn credentials_are_set_only_by_one_who_could_give_every_role() {
        let mut acme = Acme::new();
        acme.role("desk", &["grant:manage", "project:read", "user:update"]);
        let [desk, viewer, editor, admin] =
            ["desk", "project_viewer", "project_editor", "account_admin"]
                .map(|role| acme.holder_of(role));
        assert!(may_reset(&acme, desk, viewer).is_ok());
        assert_refused(
            may_reset(&acme, desk, editor),
            Code::Forbidden,
            "every role",
        );
        assert_refused(
            may_reset(&acme, admin, acme.owner),
            Code::Forbidden,
            "every role",
        );
    }

    #[test]
    fn the_role_that_every_newcomer_gets_stands_in_nobodys_way() {
        let mut acme = Acme::new();
        acme.role("desk", &["user:update"]);
        let (desk, bo, wiki) = (
            acme.holder_of("desk"),
            acme.person("bo"),
            acme.project("wiki"),
        );
        let grant = Grant {
            source: GrantSource::Automatic,
            ..acme.new_grant(bo, "project_editor", Some(wiki))
        };
        acme.put(grant);
        assert!(may_reset(&acme, desk, bo).is_err());
        let project = Project::clone(acme.tenant().projects.get(wiki).unwrap());
        acme.put(Project {
            default_role: Some("project_editor".into()),
            ..project
        });
        assert!(may_reset(&acme, desk, bo).is_ok());
    }
}
