//! Who is directly in a group, and who put them there.

use rolebook_directory::{Result, View, access::Subject, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    groups::direct_members,
    holdings::{GivenBy, HolderView},
};
use crate::{Listing, Page, page::by_name};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListGroupMembers {
    /// The group's name or id.
    pub group: String,
    #[serde(flatten)]
    pub listing: Listing,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct GroupMember {
    /// A person or a group.
    pub member: HolderView,
    #[serde(flatten)]
    pub given_by: GivenBy,
}

/// Subgroups come first.
pub fn list(view: &View, input: ListGroupMembers) -> Result<Page<GroupMember>> {
    let group = view.find_group(&input.group)?;
    let mut keyed = Vec::new();
    for id in direct_members(view.tenant, group.id) {
        let subject = view.subject(id);
        if !view.sees_holder(id) || subject.deleted_at().is_some() {
            continue;
        }
        let name = view.reference(id).name;
        if is_found(view, &subject, &name, input.listing.search.as_deref()) {
            let is_person = u8::from(subject.person.is_some());
            keyed.push((format!("{is_person}{}", by_name(&name, id)), id));
        }
    }
    input.listing.paging.of(keyed, |id| GroupMember {
        member: HolderView::of(view, id),
        given_by: GivenBy::of(view, group.id, id),
    })
}

/// By the name, or by an address or username that is not hidden from the viewer.
fn is_found(view: &View, member: &Subject, name: &str, search: Option<&str>) -> bool {
    text::matches(search, &[name])
        || ["email", "username"].into_iter().any(|field| {
            let is_visible = view
                .visibility(member)
                .is_some_and(|hidden| !hidden.contains(&field));
            is_visible
                && member
                    .attribute(field)
                    .is_some_and(|value| text::matches(search, &[&value]))
        })
}
