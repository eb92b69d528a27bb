//! Reversing an earlier change set, as a new change that the guards judge like any other.

use foldhash::HashSet;
use serde_json::Value;

use super::{
    draft::Draft,
    record_change::{Change, as_object},
};
use crate::{
    Context, Error, Id, Leftovers, Result, Text, Time,
    records::{
        Invitation, InvitationState, Key, Kind, Person, Record, RequestState, Source, Webhook,
    },
    text::fold,
};

/// Fields that stand for a secret. The secret that they stood for is gone, so they stay as they
/// are.
pub(super) const CREDENTIAL_STAMPS: [&str; 4] = [
    "password_set_at",
    "two_factor_since",
    "secret_set_at",
    "mail_password_set_at",
];

const SECRET_IS_GONE: &str = "Its secret is gone, so it has to be set up again.";

/// Whether the actor could undo `changes` now, if no later change stands in the way.
pub fn attempt(cx: Context, changes: &[Change], made_at: Time) -> Result<()> {
    let mut draft = Draft::new(cx, 0);
    plan(&mut draft, changes, made_at)?;
    draft.approve().map(drop)
}

/// Drafts the inverse of `changes`, made at `made_at`. The caller has looked for later changes that
/// [overlap](super::WriteSet::overlaps) them. A conflict that shows only now lists the ids
/// concerned under `subjects`.
pub fn plan(draft: &mut Draft, changes: &[Change], made_at: Time) -> Result<()> {
    draft.undoing = Some(made_at);
    refuse_removing_used_accounts(draft, changes)?;
    let (reversible, reasons) = split(changes, draft.now());
    for reason in reasons {
        draft.warn(reason);
    }

    let mut removals = Vec::new();
    let mut puts = Vec::new();
    let mut sources = Vec::new();
    let mut conflicts = Vec::new();
    for change in reversible {
        match reversal_of(draft, change)? {
            Reversal::Put(record) => puts.push(record),
            Reversal::Remove(Record::Source(source)) => sources.push(source),
            Reversal::Remove(record) => removals.push(record),
            Reversal::AlreadyGone => {}
            Reversal::Conflict(subject) => conflicts.push(subject),
        }
    }
    if !conflicts.is_empty() {
        let conflict = Error::conflict("Later changes touched the same things.");
        return Err(conflict.with("subjects", conflicts));
    }

    remove_all(draft, removals)?;
    // Each kind of record sorts after those that it refers to.
    puts.sort_by_key(Record::kind);
    for record in puts {
        draft.put(record)?;
    }
    for source in sources {
        remove_if_unused(draft, &source)?;
    }
    if draft.change_count() == 0 {
        let message = format!("This change cannot be undone. {}", draft.warnings.join(" "));
        return Err(Error::refused(message.trim_end()));
    }
    Ok(())
}

/// A source is made by the first change that it sends, and stays for the later ones.
fn remove_if_unused(draft: &mut Draft, source: &Source) -> Result<()> {
    let tenant = draft.after.tenant(source.org_id);
    if tenant.is_some_and(|tenant| tenant.records_of_source(source.id).next().is_some()) {
        return Ok(());
    }
    draft.imply(|draft| draft.remove_source(source, Leftovers::Remove))
}

/// What it takes to reverse one change, given the record as it is now.
enum Reversal {
    Put(Record),
    Remove(Record),
    AlreadyGone,
    /// A later change to this subject stands in the way.
    Conflict(Id),
}

fn reversal_of(draft: &mut Draft, change: &Change) -> Result<Reversal> {
    let now = draft.now();
    let current = draft.cx.directory.current(change.record());
    Ok(match (change, current) {
        (Change::Created(_), Some(Record::Key(key))) => {
            let revoked = Key {
                revoked_at: key.revoked_at.or(Some(now)),
                ..Key::clone(&key)
            };
            Reversal::Put(revoked.into())
        }
        (Change::Created(_), Some(current)) => Reversal::Remove(current),
        (Change::Created(_), None) => Reversal::AlreadyGone,
        (Change::Removed(Record::Person(person)), None) => {
            let without_secrets = Person {
                password_set_at: None,
                two_factor_since: None,
                ..Person::clone(person)
            };
            Reversal::Put(without_secrets.into())
        }
        (Change::Removed(removed), None) => Reversal::Put(removed.clone()),
        (Change::Updated(..), Some(Record::Invitation(invitation)))
            if has_lapsed(&invitation, now) =>
        {
            return Err(Error::refused(
                "This changed a role that an invitation gave, and that invitation has ended since.",
            ));
        }
        (Change::Updated(..), Some(current)) => match revert_fields(draft, change, &current)? {
            Some(reverted) => Reversal::Put(reverted),
            None => Reversal::Conflict(current.meta().subject),
        },
        (Change::Updated(..), None) | (Change::Removed(_), Some(_)) => {
            Reversal::Conflict(change.record().meta().subject)
        }
    })
}

fn has_lapsed(invitation: &Invitation, now: Time) -> bool {
    matches!(
        invitation.state_at(now),
        InvitationState::Revoked | InvitationState::Expired
    )
}

fn refuse_removing_used_accounts(draft: &Draft, changes: &[Change]) -> Result<()> {
    // A sign-in made it, and not an admin who answered a question.
    let is_answer = changes
        .iter()
        .any(|change| matches!(change, Change::Removed(Record::Question(_))));
    let by_sso = !is_answer
        && changes
            .iter()
            .any(|change| matches!(change, Change::Created(Record::Identity(_))));
    for change in changes {
        let Change::Created(Record::Person(person)) = change else {
            continue;
        };
        let directory = draft.cx.directory;
        if directory.person(person.id).is_some()
            && (by_sso || directory.last_used(person.id).is_some())
        {
            let name = draft.view()?.reference(person.id).name;
            return Err(Error::conflict(format!(
                "{name} has signed in since, so their account cannot be unmade. Delete it instead."
            )));
        }
    }
    Ok(())
}

fn remove_all(draft: &mut Draft, mut records: Vec<Record>) -> Result<()> {
    let mut removed_people: HashSet<Id> = HashSet::default();
    for record in &records {
        if let Record::Person(person) = record {
            removed_people.insert(person.id);
        }
    }
    // Undoing a key leaves it on record as revoked, which must not keep its holder from being
    // removed.
    let before = draft.cx.directory;
    draft.imply(|draft| {
        for key in before.keys.iter() {
            if key.revoked_at.is_some() && removed_people.contains(&key.holder_id) {
                draft.remove(key);
            }
        }
        Ok(())
    })?;
    records.sort_by_key(|record| std::cmp::Reverse(record.kind()));
    for record in records {
        if let Record::Invitation(invitation) = &record {
            draft.withdraw_provisional_grants(invitation)?;
        }
        draft.remove(record);
    }
    Ok(())
}

/// The changes of a set that an undo reverses, and why the others stay.
pub fn split(changes: &[Change], now: Time) -> (Vec<&Change>, Vec<&'static str>) {
    // What a provider gave must not come back without it.
    if changes
        .iter()
        .any(|change| matches!(change, Change::Removed(Record::Provider(_))))
    {
        return (Vec::new(), vec![SECRET_IS_GONE]);
    }
    let ended = grants_of_ended_invitations(changes, now);
    let mut reversible = Vec::new();
    let mut reasons = Vec::new();
    // Rule groups are not put back, but follow the fields and rules as they then are.
    for change in changes
        .iter()
        .filter(|change| change.place_by_rule().is_none())
    {
        let ended_with_invitation =
            matches!(change.record(), Record::Grant(grant) if ended.contains(&grant.id));
        match kept_because(change, now) {
            Some(reason) if !reasons.contains(&reason) => reasons.push(reason),
            None if !ended_with_invitation => reversible.push(change),
            _ => {}
        }
    }
    (reversible, reasons)
}

/// An invitation that has ended does not come back, and so neither do the grants that it had made.
fn grants_of_ended_invitations(changes: &[Change], now: Time) -> HashSet<Id> {
    let mut grants = HashSet::default();
    for change in changes {
        if let Some(Record::Invitation(invitation)) = change.before()
            && kept_because(change, now).is_some()
        {
            grants.extend(invitation.provisional_grants().map(|grant| grant.grant_id));
        }
    }
    grants
}

/// Why a part of a change stays as it is.
fn kept_because(change: &Change, now: Time) -> Option<&'static str> {
    match (change, change.record()) {
        (Change::Updated(..) | Change::Removed(_), Record::Key(_)) => {
            Some("A revoked key stays revoked.")
        }
        (Change::Updated(..), Record::Invitation(invitation)) => match invitation.state_at(now) {
            InvitationState::Accepted => Some("An accepted invitation stays used."),
            InvitationState::Expired => {
                Some("An expired invitation stays expired. Resend it instead.")
            }
            InvitationState::Revoked => {
                Some("A revoked invitation stays revoked. Resend it instead.")
            }
            InvitationState::Open | InvitationState::Void => None,
        },
        (Change::Removed(_), Record::Invitation(_)) => {
            Some("A revoked invitation stays revoked. Resend it instead.")
        }
        (Change::Created(_), Record::Request(_)) => {
            Some("A request stays on record; withdraw it instead.")
        }
        (_, Record::Request(request)) if request.state != RequestState::Pending => {
            Some("A closed request stays closed.")
        }
        (_, Record::Comment(_)) => Some("Comments stay on record."),
        (Change::Updated(..), Record::Review(_)) => Some("A closed review stays closed."),
        (Change::Removed(_), Record::Webhook(_)) => Some(SECRET_IS_GONE),
        (Change::Removed(_), Record::Identity(_)) => {
            Some("An SSO account is linked again only by signing in.")
        }
        _ => None,
    }
}

/// `current` with the changed fields set back; `None` if one of them has changed again since.
fn revert_fields(draft: &mut Draft, change: &Change, current: &Record) -> Result<Option<Record>> {
    let mut fields = Value::Object(as_object(current));
    for field in change.fields() {
        if !field.custom && CREDENTIAL_STAMPS.contains(&field.name.as_str()) {
            draft.warn("Passwords, two-factor and other secrets stay as they are now.");
            continue;
        }
        let holder = if field.custom {
            &mut fields["fields"]
        } else {
            &mut fields
        };
        if holder[&field.name] != field.after && holder[&field.name] != field.before {
            return Ok(None);
        }
        holder[&field.name] = field.before;
    }
    if let Some(Value::Object(custom)) = fields.get_mut("fields") {
        custom.retain(|_, value| !value.is_null());
    }
    // A scheduled end that has passed would take effect again at once.
    if current.kind() == Kind::Membership && has_passed(&fields["ends_at"], draft.now()) {
        fields["ends_at"] = Value::Null;
        fields["successor_id"] = Value::Null;
    }
    if current.kind() == Kind::Membership && has_passed(&fields["starts_at"], draft.now()) {
        fields["starts_at"] = Value::Null;
    }
    Ok(Some(match current.kind().parse(&fields.to_string())? {
        Record::Webhook(webhook) if moved_with_new_secret(change) => {
            draft.warn(
                "The webhook's secret was made for the other address, so it is dropped. Give it a \
                 new one.",
            );
            let secret_set_at = draft.now().later_than(Some(webhook.secret_set_at));
            Webhook {
                secret_set_at,
                ..Webhook::clone(&webhook)
            }
            .into()
        }
        reverted => reverted,
    }))
}

fn has_passed(end: &Value, now: Time) -> bool {
    let Some(end) = end.as_str() else {
        return false;
    };
    end.parse::<Time>().is_ok_and(|end| end <= now)
}

fn moved_with_new_secret(change: &Change) -> bool {
    change.differs(|webhook: &Webhook| &webhook.url)
        && change.differs(|webhook: &Webhook| webhook.secret_set_at)
}

/// Someone whom an undo removed, and who is now only in history.
#[derive(Clone, Debug)]
pub struct RemovedByUndo {
    pub person: Person,
    pub external_id: Option<Text>,
    /// The entry that added them, and the one that undid it.
    pub revisions: [u64; 2],
}

impl RemovedByUndo {
    pub fn is_named(&self, who: &str) -> bool {
        Id::parse(who) == Some(self.person.id)
            || is_login(self.person.email.as_deref(), who)
            || is_login(self.person.username.as_deref(), who)
            || self.external_id.as_deref() == Some(who.trim())
    }
}

fn is_login(login: Option<&str>, who: &str) -> bool {
    login.is_some_and(|login| fold(login) == fold(who))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Code, change::testing::*, fixture::*};

    const EARLIER: Time = NOW.plus_days(-1);

    #[test]
    fn revoked_keys_stay_with_one_reason_and_the_rest_is_reversible() {
        let mut acme = Acme::new();
        let first = acme.new_key(acme.owner);
        let second = acme.new_key(acme.owner);
        let grant = acme.new_grant(acme.owner, "project_viewer", None);
        let changes = [
            updated(&first, |key| key.revoked_at = Some(NOW)),
            updated(&second, |key| key.revoked_at = Some(NOW)),
            Change::Removed(grant.into()),
        ];
        let (reversible, reasons) = split(&changes, NOW);
        assert_eq!(reversible, [&changes[2]]);
        assert_eq!(reasons, ["A revoked key stays revoked."]);
    }

    #[test]
    fn the_provisional_grants_of_a_revoked_invitation_do_not_come_back() {
        let mut acme = Acme::new();
        let grant = acme.new_grant(acme.owner, "project_viewer", None);
        let invitation = invite(&mut acme, &grant, None);
        let changes = [
            Change::Removed(grant.into()),
            updated(&invitation, |it| it.state = InvitationState::Revoked),
        ];
        let (reversible, reasons) = split(&changes, NOW);
        assert!(reversible.is_empty());
        assert_eq!(reasons.len(), 1);
    }

    #[test]
    fn undoing_an_edit_keeps_later_edits_of_other_fields() {
        let mut acme = Acme::new();
        let owner = acme.account(acme.owner);
        let renaming = updated(&owner, |person| person.name = Some("Olga".into()));
        acme.put(Person {
            name: Some("Olga".into()),
            phone: Some("555".into()),
            ..owner
        });

        let mut draft = system_draft(&acme);
        plan(&mut draft, &[renaming], EARLIER).unwrap();

        let reverted = draft.person(acme.owner).unwrap();
        assert_eq!(reverted.name, None);
        assert_eq!(reverted.phone.as_deref(), Some("555"));
    }

    #[test]
    fn a_field_that_has_changed_again_is_a_conflict() {
        let mut acme = Acme::new();
        let owner = acme.account(acme.owner);
        let renaming = updated(&owner, |person| person.name = Some("Olga".into()));
        acme.put(Person {
            name: Some("Olya".into()),
            ..owner
        });
        let outcome = plan(&mut system_draft(&acme), &[renaming], EARLIER);
        assert_refused(outcome, Code::Conflict, "Later changes");
    }

    #[test]
    fn undoing_a_new_key_revokes_it() {
        let mut acme = Acme::new();
        let key = acme.new_key(acme.owner);
        acme.put(key.clone());
        let creation = Change::Created(key.clone().into());

        let mut draft = system_draft(&acme);
        plan(&mut draft, &[creation], EARLIER).unwrap();

        let revoked = updated(&key, |key| key.revoked_at = Some(NOW));
        assert_eq!(changes_of(&draft), [revoked]);
    }

    #[test]
    fn a_new_password_cannot_be_undone() {
        let mut acme = Acme::new();
        let change = updated(&acme.account(acme.owner), |p| {
            p.password_set_at = Some(EARLIER)
        });
        acme.put(change.record().clone());
        let outcome = plan(&mut system_draft(&acme), &[change], EARLIER);
        assert_refused(outcome, Code::Refused, "secrets stay as they are");
    }

    #[test]
    fn an_account_that_has_signed_in_is_not_removed() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        acme.directory.note_use(bo, NOW);
        let creation = Change::Created(acme.account(bo).into());
        let outcome = plan(&mut system_draft(&acme), &[creation], EARLIER);
        assert_refused(outcome, Code::Conflict, "has signed in since");
    }
}
