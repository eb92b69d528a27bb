//! Choosing among records whose names fold alike.
//!
//! No change can make such a pair, but format 1 compared names less strictly, and what was apart
//! then stays apart.

use crate::{Id, text::fold_case};

/// The one among `ids` that `typed` spells as it is stored, else the oldest.
pub(super) fn choose<'a, N: IntoIterator<Item = &'a str>>(
    ids: &[Id],
    typed: &str,
    names_of: impl Fn(Id) -> N,
) -> Option<Id> {
    if ids.len() > 1 {
        let typed = fold_case(typed);
        for id in ids {
            if names_of(*id)
                .into_iter()
                .any(|name| fold_case(name) == typed)
            {
                return Some(*id);
            }
        }
    }
    ids.first().copied()
}

#[cfg(test)]
mod tests {
    use crate::{
        Code,
        fixture::{Acme, assert_refused},
        records::{Group, Person},
    };

    fn with_address(acme: &mut Acme, username: &str, address: &str) -> Person {
        let id = acme.person(username);
        acme.put(Person {
            email: Some(address.into()),
            ..acme.account(id)
        });
        acme.account(id)
    }

    #[test]
    fn accounts_that_were_apart_keep_their_own_spellings_and_can_be_edited() {
        let mut acme = Acme::new();
        let unicode = with_address(&mut acme, "a", "max@müller.test");
        let encoded = with_address(&mut acme, "b", "max@xn--mller-kva.test");
        let found = |login| acme.directory.with_login(login).unwrap().id;
        assert_eq!(found("MAX@MÜLLER.test"), unicode.id);
        assert_eq!(found("Max@xn--mller-kva.test"), encoded.id);
        assert_eq!(
            acme.directory.lookalike_accounts(),
            [unicode.id, encoded.id]
        );

        let renamed = Person {
            name: Some("Max".into()),
            ..encoded.clone()
        };
        assert!(acme.putting(acme.owner, renamed).is_ok());
        let respelled = Person {
            email: unicode.email,
            ..encoded
        };
        assert_refused(
            acme.putting(acme.owner, respelled),
            Code::Conflict,
            "belongs to",
        );
    }

    #[test]
    fn groups_that_were_apart_stay_apart_and_no_third_joins_them() {
        let mut acme = Acme::new();
        let plain = acme.group("Field Ops", &[]);
        let spaced = acme.group("Field\u{a0}Ops", &[]);
        let groups = &acme.tenant().groups;
        assert_eq!(groups.named("field ops").unwrap().id, plain);
        assert_eq!(groups.named("field\u{a0}ops").unwrap().id, spaced);
        assert_eq!(groups.lookalikes(), [plain, spaced]);

        let third = Group {
            id: acme.new_id(),
            org_id: acme.org,
            name: "Field Ops\u{200b}".into(),
            ..Group::default()
        };
        assert_refused(
            acme.putting(acme.owner, third),
            Code::Conflict,
            "exists already",
        );
    }
}
