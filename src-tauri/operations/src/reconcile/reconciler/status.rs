//! A source's say in someone's status: any block wins, and each giver lifts only its own.

use rolebook_directory::{
    Draft, Result,
    records::{Link, SourceKind, Status},
};

use crate::people::life_cycle;

#[derive(Debug, PartialEq)]
enum Step {
    /// The source gives this status, and may lift it.
    Block(Status),
    Activate,
    /// Its own block ends, and this other source's takes over.
    HandOver(Link),
    Leave,
}

/// `wanted` is `None` where the source merely no longer blocks.
fn step<'l>(
    present: Status,
    wanted: Option<Status>,
    own: &Link,
    mut others: impl Iterator<Item = &'l Link>,
) -> Step {
    let is_its_own = own.holds_status(present);
    match wanted {
        Some(Status::Active) | None if is_its_own => {
            match others.find(|link| link.status.is_some()) {
                Some(other) => Step::HandOver(other.clone()),
                None => Step::Activate,
            }
        }
        Some(Status::Active)
            if present == Status::Pending && others.all(|link| !link.holds_status(present)) =>
        {
            Step::Activate
        }
        Some(Status::Active) | None => Step::Leave,
        Some(block) if is_its_own || present == Status::Active => Step::Block(block),
        Some(block) if present == Status::Pending && block != present => Step::Block(block),
        Some(_) => Step::Leave,
    }
}

/// Gives the link as it is to be. The caller puts it.
pub(super) fn take(draft: &mut Draft, mut link: Link, wanted: Option<Status>) -> Result<Link> {
    let id = link.person_id;
    let present = draft.subject(id)?.status_once_started(draft.now());
    let links = draft.tenant()?.links.of(id).iter().map(AsRef::as_ref);
    let step = step(
        present,
        wanted,
        &link,
        links.filter(|other: &&Link| other.source_id != link.source_id),
    );
    // A file lifts its block by listing someone again. That must not let in one who was waiting.
    let source = draft.tenant()?.sources.get(link.source_id);
    let needs_an_admin = present == Status::Pending
        && !link.holds_status(present)
        && source.is_some_and(|source| source.kind == SourceKind::File);
    link.status = wanted.filter(|status| *status != Status::Active);
    link.gave_status = matches!(step, Step::Block(_)) && !needs_an_admin;
    match step {
        Step::Block(status) if status != present => life_cycle::set_status(draft, id, status)?,
        Step::Activate => life_cycle::set_status(draft, id, Status::Active)?,
        Step::HandOver(other) => {
            life_cycle::set_status(draft, id, other.status.unwrap_or(present))?;
            draft.put(Link {
                gave_status: true,
                ..other
            })?;
        }
        Step::Block(_) | Step::Leave => {}
    }
    Ok(link)
}

#[cfg(test)]
mod tests {
    use Status::*;

    use super::*;

    fn asking(status: Status, gave_status: bool) -> Link {
        Link {
            status: Some(status),
            gave_status,
            ..Link::default()
        }
    }

    #[test]
    fn a_source_lifts_its_own_block() {
        for wanted in [Some(Active), None] {
            assert_eq!(
                step(Inactive, wanted, &asking(Inactive, true), [].into_iter()),
                Step::Activate
            );
        }
    }

    #[test]
    fn only_an_admin_lifts_or_replaces_an_admins_block() {
        for present in [Suspended, Inactive] {
            for wanted in [Some(Active), Some(Inactive), Some(Pending), None] {
                let own = asking(present, false);
                assert_eq!(step(present, wanted, &own, [].into_iter()), Step::Leave);
            }
        }
    }

    #[test]
    fn two_blocks_last_until_both_are_lifted() {
        let other = asking(Suspended, false);
        let lifted = step(
            Inactive,
            Some(Active),
            &asking(Inactive, true),
            [&other].into_iter(),
        );
        assert_eq!(lifted, Step::HandOver(other));
    }

    #[test]
    fn being_listed_does_not_activate_someone_who_waits() {
        let own = Link::default();
        assert_eq!(step(Pending, None, &own, [].into_iter()), Step::Leave);
        assert_eq!(
            step(Pending, Some(Active), &own, [].into_iter()),
            Step::Activate
        );
    }
}
