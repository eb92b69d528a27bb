//! Who may make which change to a person's account and membership.

use super::may_set_credentials;
use crate::{
    Change, Draft, Error, Result, View,
    access::{BuiltinPermission, Subject},
    records::{Membership, Person, Record, Status},
};

/// Fields that are not the person's data but the state of their account.
const LIFE_CYCLE: [&str; 6] = [
    "status",
    "deleted_at",
    "erased",
    "ends_at",
    "successor_id",
    "superadmin",
];
const CREDENTIALS: [&str; 4] = ["email", "username", "password_set_at", "two_factor_since"];
const BOOKKEEPING: [&str; 5] = ["id", "person_id", "org_id", "created_at", "joined_at"];

/// A change that people make to their own account.
pub(super) fn check_own(draft: &Draft, change: &Change) -> Result<()> {
    let me = draft.cx.signed_in_person()?.id;
    let only = |allowed: &[&str]| {
        change
            .fields()
            .iter()
            .all(|field| !field.custom && allowed.contains(&field.name.as_str()))
    };
    let mine = change.record().meta().subject == me;
    let allowed = match change {
        Change::Updated(_, Record::Person(_)) => {
            mine && only(&[
                "name",
                "phone",
                "email",
                "password_set_at",
                "two_factor_since",
                "deleted_at",
            ])
        }
        Change::Updated(_, Record::Membership(_)) => {
            mine && only(&["deleted_at", "ends_at", "successor_id"])
        }
        Change::Updated(Record::Project(old), _) => old.owner_id == me && only(&["owner_id"]),
        _ => mine && matches!(change.record(), Record::Profile(_)),
    };
    allowed
        .then_some(())
        .ok_or_else(|| Error::refused("Nobody edits their own roles, status or custom fields."))
}

/// A change to a `Person` or a `Membership`, made from the admin side.
pub(super) fn check(draft: &Draft, view: &View, change: &Change) -> Result<()> {
    let id = change.record().meta().subject;
    let (before, after) = (view.subject(id), draft.subject(id)?);
    let is_new = before.person.is_none();

    if change.differs(|person: &Person| person.superadmin) || (is_new && after.is_superadmin()) {
        view.cx.require_superadmin("make or unmake a superadmin")?;
    }
    if let Some(person) = change.pair::<Person>().0 {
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
        let credentials = |p: &Person| {
            (
                p.email.clone(),
                p.username.clone(),
                p.password_set_at,
                p.two_factor_since,
            )
        };
        return if change.differs(credentials) {
            may_set_credentials(view, &before)
        } else {
            Ok(())
        };
    }

    let fields = change.fields();
    let mut edited = Vec::new();
    for field in &fields {
        let name = field.name.as_str();
        if field.custom || !(LIFE_CYCLE.contains(&name) || BOOKKEEPING.contains(&name)) {
            edited.push(name);
        } else if !is_new && LIFE_CYCLE.contains(&name) {
            return Err(if name == "status" {
                BuiltinPermission::UserStatus
            } else {
                BuiltinPermission::UserDelete
            }
            .lacking());
        }
    }
    if is_new && !matches!(after.status(view.now), Status::Active | Status::Pending) {
        return Err(BuiltinPermission::UserStatus.lacking());
    }
    if view.is_me(id) && change.differs(|membership: &Membership| &membership.fields) {
        return Err(Error::refused("You cannot edit your own custom fields."));
    }
    match is_new {
        true => require_writable(view, BuiltinPermission::UserCreate, &after, &edited)?,
        false => {
            require_writable(view, BuiltinPermission::UserUpdate, &before, &edited)?;
            require_writable(view, BuiltinPermission::UserUpdate, &after, &edited)?;
            view.require_no_stronger(&before)?;
        }
    }
    // Whoever creates a person chooses their address; only a password lets the creator in.
    if edited
        .iter()
        .any(|field| CREDENTIALS.contains(field) && (!is_new || *field == "password_set_at"))
    {
        may_set_credentials(view, &after)?;
    }
    for holding in after
        .unexpired(view.now)
        .filter(|holding| !(is_new && view.comes_with_joining(holding)))
    {
        if let Some(field) = edited
            .iter()
            .find(|field| holding.role.reads.contains(**field))
        {
            view.may_give(holding.role, holding.project, &after)
                .map_err(|_| {
                    let role = &holding.role.role.name;
                    Error::forbidden(format!(
                        "Their role {role} reads \u{201c}{field}\u{201d}, so changing it counts \
                         as giving that role, which you cannot."
                    ))
                })?;
        }
    }
    Ok(())
}

fn require_writable(
    view: &View,
    permission: BuiltinPermission,
    person: &Subject,
    fields: &[&str],
) -> Result<()> {
    view.require(permission)?;
    let outside =
        || Error::forbidden("This person is, or would be, outside what your roles let you edit.");
    let mut hidden = view.on_person(permission, person).ok_or_else(outside)?;
    hidden.extend(
        view.on_person(BuiltinPermission::UserRead, person)
            .unwrap_or_default(),
    );
    view.refuse_hidden(&hidden, fields.iter().copied())
}

impl View<'_> {
    pub fn refuse_hidden<'f>(
        &self,
        hidden: &[&str],
        mut written: impl Iterator<Item = &'f str>,
    ) -> Result<()> {
        match written.find(|field| hidden.contains(field)) {
            Some(field) => Err(Error::forbidden(format!(
                "The field \u{201c}{field}\u{201d} is hidden from you, so you cannot set it."
            ))
            .at(field)),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code,
        fixture::*,
        records::{Condition, Operator, Role},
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
        let ((desk, nora), sam) = (help_desk(&mut acme), acme.person("sam"));
        assert!(
            acme.putting(
                desk,
                Person {
                    name: Some("Nora".into()),
                    ..acme.account(nora)
                }
            )
            .is_ok()
        );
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
        assert_refused(
            acme.putting(
                desk,
                Person {
                    phone: Some("555".into()),
                    ..acme.account(nora)
                },
            ),
            Code::Forbidden,
            "hidden",
        );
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
        assert!(
            acme.putting(
                acme.owner,
                Membership {
                    status: Status::Suspended,
                    ..acme.membership(bo)
                }
            )
            .is_ok()
        );
    }

    #[test]
    fn under_my_account_people_edit_their_name_and_not_their_fields() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        let permission = |record: Record| {
            acme.judge(&acme.actor(bo), |draft| {
                draft.own_account = true;
                draft.put(record)
            })
        };
        assert!(
            permission(
                Person {
                    name: Some("Bo".into()),
                    ..acme.account(bo)
                }
                .into()
            )
            .is_ok()
        );
        assert_refused(
            permission(in_region(&acme, bo, "north").into()),
            Code::Refused,
            "their own",
        );
        assert_refused(
            permission(
                Person {
                    name: Some("Bo".into()),
                    ..acme.account(acme.owner)
                }
                .into(),
            ),
            Code::Refused,
            "their own",
        );
    }
}
