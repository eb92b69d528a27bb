//! Where a person's fields, status and places in groups come from.

use std::collections::BTreeMap;

use rolebook_directory::{Ref, View, access::Subject};
use schemars::JsonSchema;
use serde::Serialize;

use crate::access::holdings::{GivenBy, SourceRef};

/// One group that a person is in, and how.
#[derive(Debug, Serialize, JsonSchema)]
pub struct GroupPlace {
    pub group: Ref,
    /// The subgroup by way of which they are in it; null if they are in it directly.
    pub through: Option<Ref>,
    #[serde(flatten)]
    pub given_by: GivenBy,
}

pub(super) fn group_places(view: &View, person: &Subject) -> Vec<GroupPlace> {
    let mut places = Vec::new();
    for direct in &person.index().groups {
        places.push((*direct, None));
    }
    let mut seen: foldhash::HashSet<_> = person.index().groups.iter().copied().collect();
    for direct in &person.index().groups {
        let above = view.tenant.groups_of(*direct).into_iter();
        places.extend(
            above
                .filter(|group| seen.insert(*group))
                .map(|group| (group, Some(*direct))),
        );
    }
    places.retain(|(group, _)| view.is_me(person.id) || view.sees_holder(*group));
    let shown = places.into_iter().map(|(group, through)| GroupPlace {
        group: view.reference(group),
        through: through.map(|id| view.reference(id)),
        given_by: GivenBy::of(view, group, person.id),
    });
    shown.collect()
}

/// By visible field, `status` among them, the first source that gave its present value.
pub(super) fn field_sources(view: &View, person: &Subject) -> BTreeMap<String, SourceRef> {
    let hidden = view.visibility_or_self(person).unwrap_or_default();
    let mut sources = BTreeMap::new();
    for link in view.tenant.links.of(person.id) {
        let mut given = Vec::new();
        for (field, _) in link.fields.iter() {
            if person
                .attribute(field)
                .is_some_and(|value| link.gave(field, &value))
            {
                given.push(field);
            }
        }
        if link.external_id.is_some()
            && link.external_id.as_deref() == person.attribute("external_id").as_deref()
        {
            given.push("external_id");
        }
        if link.holds_status(person.status_once_started(view.now)) {
            given.push("status");
        }
        for field in given.into_iter().filter(|field| !hidden.contains(field)) {
            sources
                .entry(field.to_owned())
                .or_insert_with(|| SourceRef::of(view, link.source_id));
        }
    }
    sources
}
