//! What restoring a backup would bring back, and take away.

use rolebook_directory::{
    Actor, Context, Directory, Id, Tenant, Time,
    access::{Snapshot, difference},
    records::{Person, Status},
};
use rolebook_operations::{describe::Effect, people::invitations};
use schemars::JsonSchema;
use serde::Serialize;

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

impl FromIterator<String> for Listed {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        let mut names = Vec::from_iter(names);
        names.sort();
        Self {
            count: names.len(),
            names: names.into_iter().take(MAX_LISTED).collect(),
        }
    }
}

pub fn preview(present: &Directory, backup: &Directory, now: Time) -> Preview {
    let comparison = Comparison {
        present,
        backup,
        now,
    };
    let is_superadmin = |person: &Person| person.superadmin && person.is_active();
    let lost = present
        .people()
        .filter(|person| backup.person(person.id).is_none());
    Preview {
        returning_superadmins: comparison
            .accounts(|old, new| is_superadmin(old) && !is_superadmin(new)),
        returning_people: comparison.people(),
        returning_passwords: comparison.accounts(|old, new| {
            old.password_set_at.is_some() && old.password_set_at != new.password_set_at
        }),
        returning_two_factor: comparison
            .accounts(|old, new| old.two_factor_since != new.two_factor_since),
        returning_addresses: comparison.addresses(),
        returning_keys: comparison.keys(),
        returning_bots: comparison.bots(),
        returning_invitations: comparison.invitations(),
        returning_grants: comparison.grants(),
        returning_group_members: comparison.group_members(),
        returning_connections: comparison.connections(),
        lost_people: lost.map(|person| person.label().to_owned()).collect(),
        effect: comparison.effect(),
    }
}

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
        let name_in = |tenant: &Tenant| {
            let name = tenant
                .bots
                .get(id)
                .map(|bot| &bot.name)
                .or(tenant.groups.get(id).map(|group| &group.name));
            name.or(tenant.projects.get(id).map(|project| &project.name))
                .map(ToString::to_string)
        };
        self.backup.tenants().find_map(name_in).unwrap_or_default()
    }

    fn accounts(&self, differs: impl Fn(&Person, &Person) -> bool) -> Listed {
        self.account_pairs()
            .filter(|(old, new)| differs(old, new))
            .map(|(old, _)| old.label().to_owned())
            .collect()
    }

    fn addresses(&self) -> Listed {
        let moved = self
            .account_pairs()
            .filter(|(old, new)| old.email != new.email);
        moved
            .filter_map(|(old, new)| Some(format!("{} (for {})", old.email.as_ref()?, new.label())))
            .collect()
    }

    fn people(&self) -> Listed {
        let mut names = Vec::new();
        for (old, new) in self.tenants() {
            let is_active = |directory: &Directory, tenant, id| {
                directory.subject(tenant, id).status(self.now) == Status::Active
            };
            let ids = old.memberships().map(|membership| membership.person_id);
            let returning = ids.filter(|id| {
                is_active(self.backup, old, *id) && !is_active(self.present, new, *id)
            });
            names.extend(returning.map(|id| self.name(id)));
        }
        names.into_iter().collect()
    }

    fn keys(&self) -> Listed {
        let live = self
            .backup
            .keys
            .iter()
            .filter(|key| key.is_live(self.now) && self.present.tenant(key.org_id).is_some());
        let revoked = live.filter(|key| {
            self.present
                .keys
                .get(key.id)
                .is_none_or(|key| !key.is_live(self.now))
        });
        revoked
            .map(|key| format!("{} ({})", key.name, self.name(key.holder_id)))
            .collect()
    }

    fn bots(&self) -> Listed {
        let mut names = Vec::new();
        for (old, new) in self.tenants() {
            let returning = old.bots.iter().filter(|bot| {
                !bot.suspended && new.bots.get(bot.id).is_none_or(|bot| bot.suspended)
            });
            names.extend(returning.map(|bot| bot.name.to_string()));
        }
        names.into_iter().collect()
    }

    fn invitations(&self) -> Listed {
        let works = |directory, id| invitations::usable(directory, id, self.now).is_ok();
        let all = self.tenants().flat_map(|(old, _)| old.invitations.iter());
        let returning = all.filter(|invitation| {
            works(self.backup, invitation.id) && !works(self.present, invitation.id)
        });
        returning
            .map(|invitation| self.name(invitation.person_id))
            .collect()
    }

    fn grants(&self) -> Listed {
        let mut lines = Vec::new();
        for (old, new) in self.tenants() {
            for grant in old.grants().filter(|grant| grant.is_live(self.now)) {
                let mut held = new
                    .holder(grant.holder_id)
                    .grants
                    .iter()
                    .filter(|held| held.is_live(self.now));
                if !held
                    .any(|held| (&held.role, held.project_id) == (&grant.role, grant.project_id))
                {
                    let place = grant
                        .project_id
                        .map_or("the whole organisation".to_owned(), |id| self.name(id));
                    lines.push(format!(
                        "{}: {} on {place}",
                        self.name(grant.holder_id),
                        grant.role
                    ));
                }
            }
        }
        lines.into_iter().collect()
    }

    fn group_members(&self) -> Listed {
        let mut lines = Vec::new();
        for (old, new) in self.tenants() {
            for group in old.groups.iter() {
                let left = old
                    .members_of(group.id)
                    .filter(|person| !new.holder(*person).groups.contains(&group.id));
                lines.extend(left.map(|person| format!("{} in {}", self.name(person), group.name)));
            }
        }
        lines.into_iter().collect()
    }

    fn connections(&self) -> Listed {
        if self.tenants().next().is_none() {
            return Listed::default();
        }
        let mut lines = Vec::new();
        for provider in self.backup.providers.iter() {
            if self
                .present
                .providers
                .get(provider.id)
                .is_none_or(|now| now.issuer != provider.issuer)
            {
                lines.push(format!(
                    "The SSO provider {} ({})",
                    provider.name, provider.issuer
                ));
            }
        }
        for identity in self
            .backup
            .identities()
            .filter(|it| self.present.identity(&it.issuer, &it.subject).is_none())
        {
            lines.push(format!(
                "The SSO account of {} at {}",
                self.name(identity.person_id),
                identity.issuer
            ));
        }
        let [old_host, new_host] = [self.backup, self.present]
            .map(|side| side.settings().mail.clone().map(|mail| mail.host));
        if let Some(host) = old_host.filter(|host| Some(host) != new_host.as_ref()) {
            lines.push(format!("The mail server {host}"));
        }
        for (old, new) in self.tenants() {
            for hook in old.webhooks.iter().filter(|hook| !hook.paused) {
                if new
                    .webhooks
                    .get(hook.id)
                    .is_none_or(|now| now.paused || now.url != hook.url)
                {
                    lines.push(format!("The webhook to {}", hook.url));
                }
            }
        }
        lines.into_iter().collect()
    }

    fn effect(&self) -> Effect {
        let mut effect = Effect::default();
        for (tenant, _) in self.tenants() {
            let cx = |directory| Context {
                directory,
                actor: &Actor::SYSTEM,
                org: Some(tenant.id()),
                now: self.now,
            };
            let (Ok(before), Ok(after)) = (cx(self.present).view(), cx(self.backup).view()) else {
                continue;
            };
            let (was, is) = (before.snapshot(), after.snapshot());
            let here = Effect::of(
                difference(was, is, Snapshot::everyone(was, is)),
                &before,
                &after,
            );
            if self.backup.tenants().len() == 1 {
                return here;
            }
            effect.extend(&tenant.org.name, here);
        }
        effect
    }
}
