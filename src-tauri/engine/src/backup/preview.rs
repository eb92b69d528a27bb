//! What restoring a backup would bring back, and take away.

use rolebook_directory::{
    Actor, Context, Directory, HeldGrant, Id, OrgId, ProjectId, Tenant, Time, TypedId,
    records::{Person, Status},
};
use rolebook_operations::{describe::Effect, people::invitations};
use schemars::JsonSchema;
use serde::Serialize;

use crate::history::past::effect_on_everyone;

const MAX_LISTED: usize = 100;

#[derive(Serialize, JsonSchema)]
pub struct Preview {
    /// People who are no superadmin now and would be one again.
    returning_superadmins: Listed,
    /// People who are blocked, deleted or erased now and would be active again.
    returning_people: Listed,
    /// People whose password has changed or ended since, and whose earlier one would work again.
    returning_passwords: Listed,
    /// People whose two-factor sign-in would be off, or back on an earlier authenticator.
    returning_two_factor: Listed,
    /// Earlier addresses, to which reset links would go again.
    returning_addresses: Listed,
    /// Keys that are revoked now and would work again.
    returning_keys: Listed,
    /// Bots that are suspended or deleted now and would be active again.
    returning_bots: Listed,
    /// Invitations that are revoked, replaced or used now, and whose codes would work again.
    returning_invitations: Listed,
    /// Grants that are gone now and would be back.
    returning_grants: Listed,
    /// Places in groups that are gone now and would be back.
    returning_group_members: Listed,
    /// SSO providers and accounts, mail servers and webhooks that are gone or point elsewhere now.
    returning_connections: Listed,
    /// People who were added since, and would be gone.
    lost_people: Listed,
    /// Who gains and loses what, whatever the cause.
    effect: Effect,
}

#[derive(Default, Serialize, JsonSchema)]
struct Listed {
    count: usize,
    /// The first hundred.
    names: Vec<String>,
}

impl Listed {
    fn of(mut names: Vec<String>) -> Self {
        let count = names.len();
        names.sort();
        names.truncate(MAX_LISTED);
        Self { count, names }
    }
}

pub fn preview(present: &Directory, backup: &Directory, now: Time) -> Preview {
    let comparison = Comparison {
        present,
        backup,
        now,
    };
    Preview {
        returning_superadmins: comparison.accounts(superadmin_returns),
        returning_people: comparison.people(),
        returning_passwords: comparison.accounts(password_returns),
        returning_two_factor: comparison.accounts(two_factor_differs),
        returning_addresses: comparison.addresses(),
        returning_keys: comparison.keys(),
        returning_bots: comparison.bots(),
        returning_invitations: comparison.invitations(),
        returning_grants: comparison.grants(),
        returning_group_members: comparison.group_members(),
        returning_connections: comparison.connections(),
        lost_people: comparison.lost_people(),
        effect: comparison.effect(),
    }
}

fn superadmin_returns(old: &Person, new: &Person) -> bool {
    old.superadmin && old.is_active() && !(new.superadmin && new.is_active())
}

fn password_returns(old: &Person, new: &Person) -> bool {
    old.password_set_at.is_some() && old.password_set_at != new.password_set_at
}

fn two_factor_differs(old: &Person, new: &Person) -> bool {
    old.two_factor_since != new.two_factor_since
}

/// Throughout, `old` is a record in the backup and `new` is the same record now.
struct Comparison<'a> {
    present: &'a Directory,
    backup: &'a Directory,
    now: Time,
}

impl Comparison<'_> {
    /// Each organisation in the backup and now. Into an empty database everything comes back, and
    /// none of it had been taken away.
    fn tenants(&self) -> impl Iterator<Item = (&Tenant, &Tenant)> {
        self.backup
            .tenants()
            .filter_map(|old| Some((old, self.present.tenant(old.id())?)))
    }

    fn account_pairs(&self) -> impl Iterator<Item = (&Person, &Person)> {
        self.backup
            .people()
            .filter_map(|old| Some((old.as_ref(), self.present.person(old.id)?.as_ref())))
    }

    /// Of a person, bot, group or project in the backup.
    fn name(&self, id: Id) -> String {
        if let Some(person) = self.backup.person(id) {
            return person.label().to_owned();
        }
        for tenant in self.backup.tenants() {
            if let Some(bot) = tenant.bots.get(id) {
                return bot.name.to_string();
            }
            if let Some(group) = tenant.groups.get(id) {
                return group.name.to_string();
            }
            if let Some(project) = tenant.projects.get(ProjectId::from_id(id)) {
                return project.name.to_string();
            }
        }
        String::new()
    }

    fn accounts(&self, differs: fn(&Person, &Person) -> bool) -> Listed {
        let mut names = Vec::new();
        for (old, new) in self.account_pairs() {
            if differs(old, new) {
                names.push(old.label().to_owned());
            }
        }
        Listed::of(names)
    }

    fn lost_people(&self) -> Listed {
        let mut names = Vec::new();
        for person in self.present.people() {
            if self.backup.person(person.id).is_none() {
                names.push(person.label().to_owned());
            }
        }
        Listed::of(names)
    }

    fn addresses(&self) -> Listed {
        let mut lines = Vec::new();
        for (old, new) in self.account_pairs() {
            if old.email != new.email
                && let Some(address) = &old.email
            {
                lines.push(format!("{address} (for {})", new.label()));
            }
        }
        Listed::of(lines)
    }

    fn people(&self) -> Listed {
        let mut names = Vec::new();
        for (old, new) in self.tenants() {
            for membership in old.memberships() {
                let id = membership.person_id;
                if self.backup.subject(old, id).status(self.now) == Status::Active
                    && self.present.subject(new, id).status(self.now) != Status::Active
                {
                    names.push(self.name(id));
                }
            }
        }
        Listed::of(names)
    }

    fn keys(&self) -> Listed {
        let mut lines = Vec::new();
        for old in self.backup.keys.iter() {
            if !old.is_live(self.now) || self.present.tenant(old.org_id).is_none() {
                continue;
            }
            let new = self.present.keys.get(old.id);
            if new.is_none_or(|new| !new.is_live(self.now)) {
                lines.push(format!("{} ({})", old.name, self.name(old.holder_id)));
            }
        }
        Listed::of(lines)
    }

    fn bots(&self) -> Listed {
        let mut names = Vec::new();
        for (old, new) in self.tenants() {
            for bot in old.bots.iter() {
                if !bot.suspended && new.bots.get(bot.id).is_none_or(|bot| bot.suspended) {
                    names.push(bot.name.to_string());
                }
            }
        }
        Listed::of(names)
    }

    fn invitations(&self) -> Listed {
        let mut names = Vec::new();
        for (old, _) in self.tenants() {
            for invitation in old.invitations.iter() {
                if invitations::usable(self.backup, invitation.id, self.now).is_ok()
                    && invitations::usable(self.present, invitation.id, self.now).is_err()
                {
                    names.push(self.name(invitation.person_id));
                }
            }
        }
        Listed::of(names)
    }

    fn grants(&self) -> Listed {
        let mut lines = Vec::new();
        for (old, new) in self.tenants() {
            for grant in old.grants() {
                if !grant.is_live(self.now) || self.still_held(new, grant) {
                    continue;
                }
                let holder = self.name(grant.holder_id);
                let scope = match grant.project_id {
                    Some(project) => self.name(project.into()),
                    None => "the whole organisation".to_owned(),
                };
                lines.push(format!("{holder}: {} on {scope}", grant.role));
            }
        }
        Listed::of(lines)
    }

    /// Whether the holder has that role in that scope, by this grant or another.
    fn still_held(&self, tenant: &Tenant, grant: &HeldGrant) -> bool {
        tenant.holder(grant.holder_id).grants.iter().any(|held| {
            held.is_live(self.now) && held.role == grant.role && held.project_id == grant.project_id
        })
    }

    fn group_members(&self) -> Listed {
        let mut lines = Vec::new();
        for (old, new) in self.tenants() {
            for group in old.groups.iter() {
                for member in old.members_of(group.id).chain(old.subgroups_of(group.id)) {
                    if !new.holder(member).groups.contains(&group.id) {
                        lines.push(format!("{} in {}", self.name(member), group.name));
                    }
                }
            }
        }
        Listed::of(lines)
    }

    fn connections(&self) -> Listed {
        if self.tenants().next().is_none() {
            return Listed::default();
        }
        let mut lines = Vec::new();
        for old in self.backup.providers.iter() {
            let new = self.present.providers.get(old.id);
            if new.is_none_or(|new| new.issuer != old.issuer) {
                lines.push(format!("The SSO provider {} ({})", old.name, old.issuer));
            }
        }
        for old in self.backup.identities() {
            if self.present.identity(&old.issuer, &old.subject).is_none() {
                let person = self.name(old.person_id);
                lines.push(format!("The SSO account of {person} at {}", old.issuer));
            }
        }
        if let Some(host) = mail_host(self.backup)
            && mail_host(self.present).as_ref() != Some(&host)
        {
            lines.push(format!("The mail server {host}"));
        }
        for (old, new) in self.tenants() {
            for hook in old.webhooks.iter() {
                let today = new.webhooks.get(hook.id);
                let still_sends = today.is_some_and(|today| !today.paused && today.url == hook.url);
                if !hook.paused && !still_sends {
                    lines.push(format!("The webhook to {}", hook.url));
                }
            }
        }
        Listed::of(lines)
    }

    fn effect(&self) -> Effect {
        let mut effect = Effect::default();
        for (tenant, _) in self.tenants() {
            let Some(here) = self.effect_in(tenant.id()) else {
                continue;
            };
            if self.backup.tenants().len() == 1 {
                return here;
            }
            effect.extend(&tenant.org.name, here);
        }
        effect
    }

    /// `None` if the organisation cannot be viewed on both sides, so there is nothing to compare.
    fn effect_in(&self, org: OrgId) -> Option<Effect> {
        let present = Context {
            directory: self.present,
            actor: &Actor::SYSTEM,
            org: Some(org),
            now: self.now,
        };
        let backup = Context {
            directory: self.backup,
            ..present
        };
        let before = present.view().ok()?;
        let after = backup.view().ok()?;
        Some(effect_on_everyone(&before, &after))
    }
}

fn mail_host(directory: &Directory) -> Option<String> {
    let settings = directory.settings();
    Some(settings.mail.as_ref()?.host.clone())
}
