//! Deleting the secrets, codes and sign-ins that a change makes void.

use rolebook_directory::{
    Approved, Change, Id, Result,
    records::{InvitationState, Person, Record, Webhook},
    text::fold,
};

use crate::{chain::Authorship, credentials::secret, sql::Connection};

/// The records whose secrets go, by what goes.
#[derive(Debug, Default, PartialEq)]
struct Retired {
    all_secrets: Vec<Id>,
    passwords: Vec<Id>,
    two_factor: Vec<Id>,
    codes: Vec<Id>,
}

impl Retired {
    fn by(changes: &[Change]) -> Self {
        let mut retired = Self::default();
        for change in changes {
            if ends_every_secret(change) {
                retired.all_secrets.push(change.record().key().1);
            }
            let (Some(before), Some(after)) = change.pair::<Person>() else {
                continue;
            };
            if before.password_set_at != after.password_set_at {
                retired.passwords.push(after.id);
            }
            if before.two_factor_since.is_some() && after.two_factor_since.is_none() {
                retired.two_factor.push(after.id);
            }
            // A link that went to the old address must stop working.
            if before.email != after.email {
                retired.codes.push(after.id);
            }
        }
        retired
    }
}

fn ends_every_secret(change: &Change) -> bool {
    match (change, change.record()) {
        (Change::Created(_), _) => false,
        (
            Change::Removed(_),
            Record::Person(_)
            | Record::Identity(_)
            | Record::Key(_)
            | Record::Invitation(_)
            | Record::Provider(_)
            | Record::Webhook(_),
        ) => true,
        (_, Record::Key(key)) => key.revoked_at.is_some(),
        (_, Record::Invitation(invitation)) => invitation.state != InvitationState::Open,
        (_, Record::Provider(provider)) => provider.secret_set_at.is_none(),
        (_, Record::Webhook(_)) => change.differs(|webhook: &Webhook| webhook.secret_set_at),
        (_, Record::Settings(settings)) => settings.mail_password_set_at.is_none(),
        _ => false,
    }
}

impl Connection {
    pub(crate) async fn retire_secrets(
        &mut self,
        approved: &Approved,
        by: &Authorship<'_>,
    ) -> Result<()> {
        let mut retired = Retired::by(approved.changes());
        retired.codes.extend(approved.sign_outs());
        self.delete_where("secrets WHERE owner_id", &retired.all_secrets)
            .await?;
        for (prefix, owners) in [
            (secret::PASSWORD, &retired.passwords),
            (secret::TOTP, &retired.two_factor),
        ] {
            let target = format!("secrets WHERE kind LIKE '{prefix}%' AND owner_id");
            self.delete_where(&target, owners).await?;
        }
        self.delete_where("tickets WHERE person_id", &retired.codes)
            .await?;

        let actor_stays = by
            .actor
            .is_some_and(|actor| approved.after().may_sign_in(actor, by.at));
        let spared = if actor_stays { by.sign_in } else { None };
        let target = format!(
            "sign_ins WHERE id <> '{}' AND person_id",
            spared.unwrap_or_default()
        );
        self.delete_where(&target, approved.sign_outs()).await?;

        let given_up = approved
            .changes()
            .iter()
            .filter_map(Change::address_given_up);
        self.drop_unsent_mail_to(given_up.map(fold).collect()).await
    }
}

#[cfg(test)]
mod tests {
    use rolebook_directory::{Time, records::Key};

    use super::*;

    const SET: Option<Time> = Some(Time::from_millis(1));

    fn retired_by<T: Into<Record>>(before: T, after: T) -> Retired {
        Retired::by(&[Change::Updated(before.into(), after.into())])
    }

    #[test]
    fn a_new_address_ends_the_codes_and_keeps_the_password() {
        let moved = Person {
            email: Some("new@example.test".into()),
            ..Person::default()
        };
        assert_eq!(
            retired_by(Person::default(), moved),
            Retired {
                codes: vec![Id::default()],
                ..Retired::default()
            }
        );
    }

    #[test]
    fn two_factor_secrets_go_when_it_is_turned_off_and_not_on() {
        let enrolled = Person {
            two_factor_since: SET,
            ..Person::default()
        };
        assert_eq!(
            retired_by(Person::default(), enrolled.clone()),
            Retired::default()
        );
        assert_eq!(retired_by(enrolled, Person::default()).two_factor.len(), 1);
    }

    #[test]
    fn a_revoked_key_loses_its_hash() {
        let revoked = Key {
            revoked_at: SET,
            ..Key::default()
        };
        assert_eq!(retired_by(Key::default(), revoked).all_secrets.len(), 1);
    }
}
