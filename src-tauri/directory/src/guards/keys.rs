//! A key stays a key: it becomes no sign-in, and makes no key that outlasts its own authority.

use crate::{
    Change, Context, Draft, Error, Id, Result, Time, View,
    access::{Own, Subject},
    records::{Key, Person, Record, Settings},
};

/// Refuses a key every change that would let its bearer sign in as its owner.
pub(super) fn check_opens_no_sign_in(draft: &Draft) -> Result<()> {
    let Some(key) = &draft.cx.actor.key else { return Ok(()) };
    match draft.changes.values().find_map(|change| way_in(change, key.holder_id)) {
        Some(deed) => Err(Error::forbidden(format!("A key cannot {deed}. Sign in to do this."))),
        None => Ok(()),
    }
}

fn way_in(change: &Change, owner: Id) -> Option<&'static str> {
    let credentials = |person: &Person| (person.password_set_at, person.two_factor_since);
    let mail_route =
        |settings: Option<&Settings>| settings.map(|it| (it.mail.clone(), it.public_url.clone())).unwrap_or_default();
    match change.after()? {
        Record::Person(person) if person.id == owner && (change.changes_address() || change.differs(credentials)) => {
            Some("change its owner's address or credentials")
        }
        Record::Invitation(invitation) if invitation.person_id == owner && change.before().is_none() => {
            Some("invite its owner")
        }
        Record::Settings(new) if mail_route(change.pair().0) != mail_route(Some(new)) => {
            Some("change where reset links go")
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
        return if is_new { view.cx.signed_in_person().map(drop) } else { view.require_here(Own::AccountManage) };
    }
    if !is_bot {
        let refusal = Error::refused("You can create keys only for yourself, or for a bot.");
        return if is_new { Err(refusal) } else { view.require_here(Own::UserStatus) };
    }
    view.may_manage_keys_of(&holder)?;
    match view.end_of_say_over(&holder).filter(|_| is_new) {
        Some(end) if key.expires_at.is_none_or(|expiry| end < expiry) => Err(Error::refused(format!(
            "Your own authority ends on {}, so this key cannot last longer.",
            end.readable()
        ))),
        _ => Ok(()),
    }
}

impl View<'_> {
    fn may_manage_keys_of(&self, bot: &Subject) -> Result<()> {
        self.require_here(Own::BotManage)?;
        self.may_give_all(bot)
            .map_err(|_| Error::forbidden("You can manage a bot's keys only if you could give all of its roles."))
    }

    /// When the actor can no longer make a key for this bot: a role, their membership or the key in use ends.
    pub(crate) fn end_of_say_over(&self, bot: &Subject) -> Option<Time> {
        let me = self.me?;
        let role_ends = me.holdings().filter_map(|holding| holding.grant()?.ends_at);
        let mut ends: Vec<Time> = role_ends.chain(me.membership.and_then(|membership| membership.ends_at)).collect();
        ends.retain(|end| self.now < *end);
        ends.sort_unstable();
        let lapse = ends.into_iter().find(|end| {
            let then = Context { now: *end, ..self.cx }.view();
            then.and_then(|view| view.may_manage_keys_of(bot)).is_err()
        });
        let key_expiry = self.cx.actor.key.as_ref().and_then(|key| key.expires_at);
        lapse.into_iter().chain(key_expiry).min()
    }
}
