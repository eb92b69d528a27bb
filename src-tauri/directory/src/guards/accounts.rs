//! Who may make which change to a person's account and membership.

use super::{
    account_fields::{AccountField, FieldClass},
    delegation::may_set_credentials,
};
use crate::{
    Change, Draft, Error, Result, View,
    access::{BuiltinPermission, Holding, Subject},
    records::{Person, Project, Record, Status},
    text::fold,
};

/// A change that people make to their own account.
pub(super) fn check_own(draft: &Draft, change: &Change) -> Result<()> {
    use AccountField::{Deleted, Email, End, Name, Password, Phone, Successor, TwoFactor};

    let me = draft.cx.signed_in_person()?.id;
    let is_mine = change.record().meta().subject == me;
    let allowed = match change {
        Change::Updated(_, Record::Person(_)) => {
            let mut allowed = vec![Name, Phone, Email, Password, TwoFactor, Deleted];
            // A username that is their address follows it.
            if change.changes_address() && change.sides::<Person>().all(goes_by_address) {
                allowed.push(AccountField::Username);
            }
            is_mine && alters_only(change, &allowed)
        }
        Change::Updated(_, Record::Membership(_)) => {
            is_mine && alters_only(change, &[Deleted, End, Successor])
        }
        Change::Updated(Record::Project(old), Record::Project(new)) => {
            old.owner_id == me && is_handed_over(old, new)
        }
        _ => is_mine && matches!(change.record(), Record::Profile(_)),
    };
    if !allowed {
        return Err(Error::refused(
            "Nobody edits their own roles, status or custom fields.",
        ));
    }
    Ok(())
}

fn goes_by_address(person: &Person) -> bool {
    person.username.as_deref().map(fold) == person.email.as_deref().map(fold)
}

fn alters_only(change: &Change, allowed: &[AccountField]) -> bool {
    AccountField::changed_by(change)
        .iter()
        .all(|field| allowed.contains(field))
}

/// Whether nothing but the owner differs.
fn is_handed_over(old: &Project, new: &Project) -> bool {
    *old == Project {
        owner_id: old.owner_id,
        version: old.version,
        ..new.clone()
    }
}

/// A change to a `Person` or a `Membership`, made from the admin side.
pub(super) fn check(draft: &Draft, view: &View, change: &Change) -> Result<()> {
    let id = change.record().meta().subject;
    let before = view.subject(id);
    let after = draft.subject(id)?;
    let is_new = before.person.is_none();

    if change.differs(|person: &Person| person.superadmin) || (is_new && after.is_superadmin()) {
        view.cx.require_superadmin("make or unmake a superadmin")?;
    }
    if let (Some(person), _) = change.pair::<Person>() {
        view.governs_account(view.directory, person)?;
    }
    if !is_new
        && matches!(change, Change::Created(Record::Membership(_)))
        && !view.cx.is_superadmin()
    {
        return Err(Error::refused(
            "An account that exists already joins by accepting an invitation.",
        ));
    }
    if view.is_admin() {
        if matches!(change, Change::Updated(..))
            && has_credential(&AccountField::changed_by(change))
        {
            may_set_credentials(view, &before)?;
        }
        return Ok(());
    }
    let fields = AccountField::changed_by(change);
    if is_new {
        check_delegates_creation(view, &after, fields)
    } else {
        check_delegates_edit(view, &before, &after, &fields)
    }
}

fn has_credential(fields: &[AccountField]) -> bool {
    fields
        .iter()
        .any(|field| field.class() == FieldClass::Credential)
}

fn has_custom(fields: &[AccountField]) -> bool {
    fields
        .iter()
        .any(|field| matches!(field, AccountField::Custom(_)))
}

/// A delegate is someone who manages people without being an admin.
fn check_delegates_creation(
    view: &View,
    person: &Subject,
    mut fields: Vec<AccountField>,
) -> Result<()> {
    if !matches!(person.status(view.now), Status::Active | Status::Pending) {
        return Err(BuiltinPermission::UserStatus.lacking());
    }
    fields.retain(|field| field.class() != FieldClass::LifeCycle);
    require_writable(view, BuiltinPermission::UserCreate, person, &fields)?;
    // Whoever creates a person chooses their address; only a password lets the creator in.
    if fields.contains(&AccountField::Password) {
        may_set_credentials(view, person)?;
    }
    for holding in person.unexpired(view.now) {
        if !view.comes_with_joining(&holding) {
            require_may_widen(view, person, &holding, &fields)?;
        }
    }
    Ok(())
}

fn check_delegates_edit(
    view: &View,
    before: &Subject,
    after: &Subject,
    fields: &[AccountField],
) -> Result<()> {
    match fields
        .iter()
        .find(|field| field.class() == FieldClass::LifeCycle)
    {
        Some(AccountField::Status | AccountField::Start) => {
            return Err(BuiltinPermission::UserStatus.lacking());
        }
        Some(_) => return Err(BuiltinPermission::UserDelete.lacking()),
        None => {}
    }
    if view.is_me(before.id) && has_custom(fields) {
        return Err(Error::refused("You cannot edit your own custom fields."));
    }
    require_writable(view, BuiltinPermission::UserUpdate, before, fields)?;
    require_writable(view, BuiltinPermission::UserUpdate, after, fields)?;
    view.require_no_stronger(before)?;
    if has_credential(fields) {
        may_set_credentials(view, after)?;
    }
    for holding in after.unexpired(view.now) {
        require_may_widen(view, after, &holding, fields)?;
    }
    Ok(())
}

/// Changing a field that a role's filter reads changes what the role reaches, and so counts as
/// giving it.
fn require_may_widen(
    view: &View,
    person: &Subject,
    holding: &Holding,
    fields: &[AccountField],
) -> Result<()> {
    let mut names = fields.iter().map(|field| field.name());
    if let Some(field) = names.find(|name| holding.role.reads.contains(*name))
        && view
            .may_give(holding.role, holding.project, person)
            .is_err()
    {
        let role = &holding.role.role.name;
        return Err(Error::forbidden(format!(
            "Their role {role} reads \u{201c}{field}\u{201d}, so changing it counts as giving \
             that role, which you cannot."
        )));
    }
    Ok(())
}

fn require_writable(
    view: &View,
    permission: BuiltinPermission,
    person: &Subject,
    fields: &[AccountField],
) -> Result<()> {
    view.require(permission)?;
    let Some(mut hidden) = view.on_person(permission, person) else {
        return Err(Error::forbidden(
            "This person is, or would be, outside what your roles let you edit.",
        ));
    };
    if let Some(unreadable) = view.on_person(BuiltinPermission::UserRead, person) {
        hidden.extend(unreadable);
    }
    view.refuse_hidden(&hidden, fields.iter().map(|field| field.name()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code,
        fixture::*,
        records::{Condition, Membership, Operator, Role},
    };

    /// A help desk for the north that does not see phone numbers, and a person in the north.
    fn help_desk(acme: &mut Acme) -> (crate::Id, crate::Id) {
        let mut role: Role = acme.role("desk", &["user:read", "user:create", "user:update"]);
        role.rules[0].filter = vec![Condition {
            field: "region".into(),
            op: Operator::Equals,
            value: "north".into(),
        }];
        role.rules[0].hide = vec!["phone".into()];
        acme.put(role);
        let (desk, nora) = (acme.holder_of("desk"), acme.person("nora"));
        acme.put(in_region(acme, nora, "north"));
        (desk, nora)
    }

    fn in_region(acme: &Acme, id: crate::Id, region: &str) -> Membership {
        let mut membership = acme.membership(id);
        membership.fields.set("region".into(), Some(region.into()));
        membership
    }

    #[test]
    fn an_edit_must_match_the_filter_before_and_after() {
        let mut acme = Acme::new();
        let (desk, nora) = help_desk(&mut acme);
        let sam = acme.person("sam");
        let renamed = Person {
            name: Some("Nora".into()),
            ..acme.account(nora)
        };
        assert!(acme.putting(desk, renamed).is_ok());
        assert_refused(
            acme.putting(desk, in_region(&acme, nora, "south")),
            Code::Forbidden,
            "outside",
        );
        assert_refused(
            acme.putting(desk, in_region(&acme, sam, "north")),
            Code::Forbidden,
            "outside",
        );
    }

    #[test]
    fn a_hidden_field_cannot_be_written() {
        let mut acme = Acme::new();
        let (desk, nora) = help_desk(&mut acme);
        let with_phone = Person {
            phone: Some("555".into()),
            ..acme.account(nora)
        };
        assert_refused(acme.putting(desk, with_phone), Code::Forbidden, "hidden");
    }

    #[test]
    fn status_and_deletion_belong_to_admins() {
        let mut acme = Acme::new();
        let (desk, nora) = help_desk(&mut acme);
        let suspended = Person {
            status: Status::Suspended,
            ..acme.account(nora)
        };
        assert_refused(
            acme.putting(desk, suspended.clone()),
            Code::Forbidden,
            "Only account admins",
        );
        let deleted = Membership {
            deleted_at: Some(NOW),
            ..acme.membership(nora)
        };
        assert_refused(
            acme.putting(desk, deleted),
            Code::Forbidden,
            "Only account admins",
        );
        assert!(acme.putting(acme.owner, suspended).is_ok());
    }

    #[test]
    fn only_a_superadmin_makes_one_or_changes_ones_account() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        let promoted = Person {
            superadmin: true,
            ..acme.account(bo)
        };
        assert_refused(
            acme.putting(acme.owner, promoted.clone()),
            Code::Forbidden,
            "superadmin",
        );
        assert!(acme.putting(acme.root, promoted).is_ok());
        let renamed = Person {
            name: Some("Root".into()),
            ..acme.account(acme.root)
        };
        assert_refused(
            acme.putting(acme.owner, renamed),
            Code::Refused,
            "superadmin's account",
        );
    }

    #[test]
    fn a_shared_account_is_reached_only_through_its_membership() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        acme.second_organisation(bo);
        let on_account = Person {
            status: Status::Suspended,
            ..acme.account(bo)
        };
        assert_refused(
            acme.putting(acme.owner, on_account),
            Code::Refused,
            "another organisation",
        );
        let on_membership = Membership {
            status: Status::Suspended,
            ..acme.membership(bo)
        };
        assert!(acme.putting(acme.owner, on_membership).is_ok());
    }

    #[test]
    fn under_my_account_people_edit_their_name_and_not_their_fields() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        let as_bo = |record: Record| {
            acme.judge(&acme.actor(bo), |draft| {
                draft.own_account = true;
                draft.put(record)
            })
        };
        let own_name = Person {
            name: Some("Bo".into()),
            ..acme.account(bo)
        };
        assert!(as_bo(own_name.into()).is_ok());
        assert_refused(
            as_bo(in_region(&acme, bo, "north").into()),
            Code::Refused,
            "their own",
        );
        let anothers_name = Person {
            name: Some("Bo".into()),
            ..acme.account(acme.owner)
        };
        assert_refused(as_bo(anothers_name.into()), Code::Refused, "their own");
    }
}
