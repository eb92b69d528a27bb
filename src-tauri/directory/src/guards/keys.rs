//! A key stays a key: it becomes no sign-in, and makes no key that outlasts its own authority.

use crate::{
    Change, Context, Draft, Error, Id, Result, Time, View,
    access::{BuiltinPermission, Subject},
    records::{Key, MailServer, Person, Record, Settings},
};

/// Refuses a key every change that would let its bearer sign in as its owner.
pub(super) fn check_opens_no_sign_in(draft: &Draft) -> Result<()> {
    let Some(key) = &draft.cx.actor.key else {
        return Ok(());
    };
    for change in draft.changes.values() {
        if let Some(action) = way_in(change, key.holder_id) {
            let message = format!("A key cannot {action}. Sign in to do this.");
            return Err(Error::forbidden(message));
        }
    }
    Ok(())
}

fn credentials(person: &Person) -> (Option<Time>, Option<Time>) {
    (person.password_set_at, person.two_factor_since)
}

/// The server that sends reset links, and the address that they point to.
fn mail_route(settings: Option<&Settings>) -> (Option<&MailServer>, Option<&str>) {
    match settings {
        Some(settings) => (settings.mail.as_ref(), settings.public_url.as_deref()),
        None => (None, None),
    }
}

/// How this change would let someone sign in as `owner`, in the words of the refusal.
fn way_in(change: &Change, owner: Id) -> Option<&'static str> {
    match change.after()? {
        Record::Person(person)
            if person.id == owner && (change.changes_address() || change.differs(credentials)) =>
        {
            Some("change its owner's address or credentials")
        }
        Record::Invitation(invitation)
            if invitation.person_id == owner && change.before().is_none() =>
        {
            Some("invite its owner")
        }
        Record::Settings(new) if mail_route(change.pair().0) != mail_route(Some(new)) => {
            Some("change where reset links go")
        }
        Record::Identity(identity) if identity.person_id == owner => {
            Some("link its owner to an SSO account")
        }
        Record::Provider(_) => Some("set up SSO"),
        _ => None,
    }
}

/// Whether the actor may make or revoke this key.
pub(super) fn check_authority(draft: &Draft, view: &View, key: &Key, is_new: bool) -> Result<()> {
    let holder = draft.subject(key.holder_id)?;
    let is_bot = holder.person.is_none() && view.directory.person(key.holder_id).is_none();
    if view.is_me(key.holder_id) {
        // Otherwise a key that expires, or is capped, could mint one that is not.
        return if is_new {
            view.cx.signed_in_person().map(drop)
        } else {
            view.require_here(BuiltinPermission::AccountManage)
        };
    }
    if !is_bot {
        if is_new {
            return Err(Error::refused(
                "You can create keys only for yourself, or for a bot.",
            ));
        }
        return view.require_here(BuiltinPermission::UserStatus);
    }
    view.may_manage_keys_of(&holder)?;
    if is_new
        && let Some(end) = view.end_of_authority_over(&holder)
        && key.expires_at.is_none_or(|expiry| end < expiry)
    {
        return Err(Error::refused(format!(
            "Your own authority ends on {}, so this key cannot last longer.",
            view.readable(end)
        )));
    }
    Ok(())
}

impl View<'_> {
    fn may_manage_keys_of(&self, bot: &Subject) -> Result<()> {
        self.require_here(BuiltinPermission::BotManage)?;
        self.may_give_all(bot).map_err(|_| {
            Error::forbidden("You can manage a bot's keys only if you could give all of its roles.")
        })
    }

    /// When the actor can no longer make a key for this bot: a role, their membership or the key in
    /// use ends.
    pub fn end_of_authority_over(&self, bot: &Subject) -> Option<Time> {
        let me = self.me?;
        let role_ends = me.holdings().filter_map(|holding| holding.grant()?.ends_at);
        let leaving_date = me.membership.and_then(|membership| membership.ends_at);
        let mut ends: Vec<Time> = role_ends.chain(leaving_date).collect();
        ends.retain(|end| self.now < *end);
        ends.sort_unstable();
        let lapse = ends
            .into_iter()
            .find(|end| !self.could_manage_keys_at(*end, bot));
        let key_expiry = self.cx.actor.key.as_ref().and_then(|key| key.expires_at);
        lapse.into_iter().chain(key_expiry).min()
    }

    fn could_manage_keys_at(&self, time: Time, bot: &Subject) -> bool {
        let then = Context {
            now: time,
            ..self.cx
        };
        then.view()
            .is_ok_and(|view| view.may_manage_keys_of(bot).is_ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code,
        fixture::*,
        records::{Grant, Invitation},
    };

    #[test]
    fn a_key_changes_its_owners_name_but_no_way_in() {
        let mut acme = Acme::new();
        let key = acme.new_key(acme.root);
        let (bearer, root) = (acme.bearer_of(key), acme.account(acme.root));
        let renamed = Person {
            name: Some("Root".into()),
            ..root.clone()
        };
        assert!(acme.judge(&bearer, |draft| draft.put(renamed)).is_ok());
        let new_address = Person {
            email: Some("thief@example.test".into()),
            ..root.clone()
        };
        let new_password = Person {
            password_set_at: Some(NOW),
            ..root
        };
        let invitation = Invitation {
            id: acme.new_id(),
            org_id: acme.org,
            person_id: acme.root,
            ..Invitation::default()
        };
        let new_public_url = Settings {
            public_url: Some("https://thief.example.test".into()),
            ..Settings::default()
        };
        let ways_in: [Record; 4] = [
            new_address.into(),
            new_password.into(),
            invitation.into(),
            new_public_url.into(),
        ];
        for record in ways_in {
            assert_refused(
                acme.judge(&bearer, |draft| draft.put(record)),
                Code::Forbidden,
                "A key cannot",
            );
        }
    }

    #[test]
    fn a_key_makes_no_key_for_its_owner() {
        let mut acme = Acme::new();
        let (first, second) = (acme.new_key(acme.owner), acme.new_key(acme.owner));
        let bearer = acme.bearer_of(first);
        assert!(acme.putting(acme.owner, second.clone()).is_ok());
        assert_refused(
            acme.judge(&bearer, |draft| draft.put(second)),
            Code::Forbidden,
            "Sign in",
        );
    }

    #[test]
    fn not_even_a_superadmin_makes_a_key_for_another_person() {
        let mut acme = Acme::new();
        let key = acme.new_key(acme.owner);
        assert_refused(
            acme.putting(acme.root, key),
            Code::Refused,
            "only for yourself",
        );
    }

    #[test]
    fn a_bots_key_takes_every_role_of_the_bot() {
        let mut acme = Acme::new();
        acme.role("keeper", &["bot:manage"]);
        let (keeper, bot) = (acme.holder_of("keeper"), acme.bot("robot"));
        let key = acme.new_key(bot);
        assert!(acme.putting(keeper, key.clone()).is_ok());
        acme.grant(bot, "project_viewer", None);
        assert_refused(
            acme.putting(keeper, key),
            Code::Forbidden,
            "all of its roles",
        );
    }

    #[test]
    fn a_bots_key_lasts_until_the_last_role_that_could_make_it_ends() {
        let mut acme = Acme::new();
        let (temp, bot) = (acme.person("temp"), acme.bot("robot"));
        let group = acme.group("admins", &[temp]);
        for (holder, days) in [(temp, 2), (group, 4)] {
            let grant = Grant {
                ends_at: Some(NOW.plus_days(days)),
                ..acme.new_grant(holder, "account_admin", None)
            };
            acme.put(grant);
        }
        let key = acme.new_key(bot);
        let lasting = |days: Option<i64>| {
            let expiring = Key {
                expires_at: days.map(|days| NOW.plus_days(days)),
                ..key.clone()
            };
            acme.putting(temp, expiring)
        };
        assert!(lasting(Some(4)).is_ok());
        assert_refused(lasting(Some(5)), Code::Refused, "authority ends");
        assert_refused(lasting(None), Code::Refused, "authority ends");
    }
}
