//! A file's groups and grants, which are an admin's own word, as statements for the reconciler.

use foldhash::HashSet;
use rolebook_directory::{
    Actor, Code, Context, Draft, Error, Result, View, guards::require_grantable, records::Offer,
    text,
};

use super::{
    entries::{at_entry, each},
    spec::{GrantSpec, GroupSpec, Spec},
};
use crate::{
    access::{grants::Access, groups::group_named_by},
    reconcile::reconciler::{self, Item, StatedGrant, StatedGroup, Statement, Whole},
};

pub(super) fn apply_groups(draft: &mut Draft, spec: &Spec, prune: bool) -> Result<()> {
    let view = draft.view()?;
    let mut groups = Vec::new();
    let mut names = HashSet::default();
    each("group", &spec.group, |entry| {
        // Two that look alike and are apart have an entry each.
        let known = view.tenant.groups.named(&entry.name).map(|group| group.id);
        if !names.insert((known, text::fold(&entry.name))) {
            let message = format!(
                "The group \u{201c}{}\u{201d} is described twice. Keep one.",
                entry.name
            );
            return Err(Error::new(Code::Invalid, message));
        }
        groups.push(stated_group(&view, entry)?);
        Ok(())
    })?;
    let whole = Whole {
        groups: prune && spec.group.is_some(),
        members: prune,
        ..Whole::default()
    };
    reconcile_all(
        draft,
        spec,
        Statement {
            groups,
            whole,
            ..Statement::default()
        },
    )
}

fn stated_group(view: &View, entry: &GroupSpec) -> Result<StatedGroup> {
    let mut stated = StatedGroup {
        name: entry.name.clone(),
        description: Some(entry.description.clone().unwrap_or_default()),
        conditions: entry.conditions.clone(),
        ..StatedGroup::default()
    };
    let Some(members) = &entry.members else {
        return Ok(stated);
    };
    if !stated.conditions.get_or_insert_default().is_empty() {
        return Err(Error::invalid(
            "members",
            "A group has members or a rule, not both.",
        ));
    }
    let (people, subgroups) = (
        stated.people.insert(Vec::new()),
        stated.subgroups.insert(Vec::new()),
    );
    for who in members {
        match group_named_by(view.tenant, who) {
            Some(name) => subgroups.push(name.to_owned()),
            None => people.push(
                view.find_person(who)
                    .map_err(|error| suggest_person(view, error, who))?
                    .id,
            ),
        }
    }
    Ok(stated)
}

pub(super) fn apply_grants(draft: &mut Draft, spec: &Spec, prune: bool) -> Result<()> {
    // The file may grant on what it has just made; its author is an admin, who sees all of that.
    let view = Context {
        actor: &Actor::SYSTEM,
        ..draft.cx_after()
    }
    .view()?;
    let mut grants = Vec::new();
    each("grant", &spec.grant, |entry| {
        grants.push(StatedGrant {
            holder: view
                .name_holder(&entry.to)
                .map_err(|error| suggest_person(&view, error, &entry.to))?,
            offer: offer_of(&view, entry)?,
            reason: entry.reason.clone(),
        });
        Ok(())
    })?;
    let whole = Whole {
        grants: prune && spec.grant.is_some(),
        ..Whole::default()
    };
    reconcile_all(
        draft,
        spec,
        Statement {
            grants,
            whole,
            ..Statement::default()
        },
    )
}

/// A file is applied whole or not at all.
fn reconcile_all(draft: &mut Draft, spec: &Spec, statement: Statement) -> Result<()> {
    let statement = Statement {
        is_unfinished: true,
        ..statement
    };
    let outcome = reconciler::reconcile(draft, &statement, &|_, _| Ok(()))?;
    let Some(first) = outcome
        .refusals
        .into_iter()
        .min_by_key(|refusal| refusal.item)
    else {
        return Ok(());
    };
    Err(match first.item {
        Item::Group(index) | Item::Nesting(index, _) => at_entry(first.error, "group", index),
        Item::Grant(index) => {
            let holder = spec
                .grant
                .iter()
                .flatten()
                .nth(index)
                .map(|entry| &entry.to);
            at_entry(first.error.with("token", holder), "grant", index)
        }
        Item::Person(_) | Item::Leaver(_) => first.error,
    })
}

fn suggest_person(view: &View, error: Error, who: &str) -> Error {
    let known = view
        .directory
        .members(view.tenant)
        .filter_map(|member| member.person?.email.as_deref());
    if who.contains(':') {
        error.with("token", who)
    } else {
        error.suggest(who, known).with("token", who)
    }
}

fn offer_of(view: &View, entry: &GrantSpec) -> Result<Offer> {
    let project_id = view
        .find_scope(entry.project.as_deref())
        .map_err(|error| error.with("token", &entry.project))?;
    let access = Access {
        role: entry.role.clone(),
        ..Access::default()
    };
    let offer = access
        .offer(view)
        .map_err(|error| error.with("token", &entry.role))?;
    require_grantable(view.tenant.catalogue(), &offer.role, project_id)?;
    Ok(Offer {
        project_id,
        ends_at: view.end_of(entry.until),
        ..offer
    })
}
