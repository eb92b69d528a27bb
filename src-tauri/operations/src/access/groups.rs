//! Groups of people, who hold the roles that their group is given.

use rolebook_directory::{
    Code, Draft, Error, Id, Ref, Result, Tenant, Time, View,
    access::{BuiltinPermission, group_rule},
    guards,
    records::{Condition, Giver, Group},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, Listing, Nothing, Page,
    access::{
        grants,
        holdings::{HoldingView, SourceRef},
    },
    optional_text::{edit_text, shown},
    page::by_name,
    people::{life_cycle::require_present, listing::Selection},
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Group")]
pub struct GroupView {
    pub id: Id,
    pub name: String,
    pub description: Option<String>,
    /// The people in it, at any depth, whom the caller may see.
    pub member_count: usize,
    /// With any, it is a rule group: its members are those who meet all of them.
    #[serde(rename = "where")]
    pub conditions: Vec<Condition>,
    /// The source that made it; null if an admin did.
    pub given_by: Option<SourceRef>,
    /// The groups directly in it.
    pub subgroups: Vec<Ref>,
    /// The groups that it is directly in.
    pub member_of: Vec<Ref>,
    /// The roles that its members hold through it.
    pub access: Vec<HoldingView>,
    pub created_at: Time,
    pub version: u64,
    /// Whether the caller can rename it, delete it and change its members.
    pub manage: Action,
}

impl GroupView {
    fn of(view: &View, group: &Group) -> Self {
        Self {
            id: group.id,
            name: group.name.to_string(),
            description: shown(&group.description),
            member_count: count_visible_members(view, group),
            conditions: group.conditions.clone(),
            given_by: group.source_id.map(|id| SourceRef::of(view, id)),
            subgroups: visible_groups(view, view.tenant.subgroups_of(group.id)),
            member_of: visible_groups(view, view.tenant.holder(group.id).groups.iter().copied()),
            access: HoldingView::all(view, &view.subject(group.id)),
            created_at: group.created_at,
            version: group.version,
            manage: may_manage(view, group).into(),
        }
    }

    /// The draft's copy of the group has its new version.
    fn after(draft: &mut Draft, group: &Group) -> Result<Self> {
        let view = draft.view_after()?;
        let saved = view.tenant.groups.get(group.id);
        Ok(Self::of(&view, saved.map_or(group, AsRef::as_ref)))
    }
}

fn count_visible_members(view: &View, group: &Group) -> usize {
    let mut count = 0;
    for id in view.tenant.everyone_in(group.id) {
        let person = view.subject(id);
        if person.deleted_at().is_none() && view.visibility(&person).is_some() {
            count += 1;
        }
    }
    count
}

fn visible_groups(view: &View, ids: impl Iterator<Item = Id>) -> Vec<Ref> {
    let visible = ids.filter(|id| view.sees_holder(*id));
    let mut groups: Vec<Ref> = visible.map(|id| view.reference(id)).collect();
    groups.sort_by_cached_key(|group| by_name(&group.name, group.id));
    groups
}

fn may_manage(view: &View, group: &Group) -> Result<()> {
    let permission = BuiltinPermission::GroupManage;
    if view.allows(permission, None, group).is_none() {
        return Err(permission.lacking());
    }
    Ok(())
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedGroup {
    /// The group's name or id.
    pub group: String,
}

pub fn list(view: &View, input: Listing) -> Result<Page<GroupView>> {
    if !view.may_somewhere(BuiltinPermission::GroupManage) {
        view.require(BuiltinPermission::GroupRead)?;
    }
    let mut keyed = Vec::new();
    for group in view.tenant.groups.iter() {
        if view.sees_group(group) && text::matches(input.search.as_deref(), &[&group.name]) {
            keyed.push((by_name(&group.name, group.id), group));
        }
    }
    input.paging.of(keyed, |group| GroupView::of(view, group))
}

pub fn show(view: &View, input: NamedGroup) -> Result<GroupView> {
    Ok(GroupView::of(view, view.find_group(&input.group)?))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateGroup {
    pub name: String,
    pub description: Option<String>,
    /// Makes it a rule group, whose members are those who meet all of these.
    #[serde(rename = "where")]
    pub conditions: Option<Vec<Condition>>,
}

/// A group that is checked but not yet put.
pub fn new_group(draft: &mut Draft, name: &str) -> Result<Group> {
    let org_id = draft.tenant()?.id();
    Ok(Group {
        id: draft.new_id(),
        org_id,
        name: text::group_name(name)?,
        created_at: draft.now(),
        ..Group::default()
    })
}

pub fn create(draft: &mut Draft, input: CreateGroup) -> Result<GroupView> {
    draft.view()?.require(BuiltinPermission::GroupManage)?;
    let mut group = new_group(draft, &input.name)?;
    set_rule(draft, &mut group, &input.conditions.unwrap_or_default())?;
    save(draft, group, input.description.as_deref())
}

/// A rule replaces the members that were put there by hand.
pub(crate) fn set_rule(
    draft: &mut Draft,
    group: &mut Group,
    conditions: &[Condition],
) -> Result<()> {
    let conditions = group_rule::checked(conditions)?;
    if conditions != group.conditions {
        warn_of_unknown_fields(draft, &conditions)?;
    }
    group.conditions = conditions;
    if !group.has_rule() {
        return Ok(());
    }
    for member in direct_members(draft.tenant()?, group.id) {
        let givers = draft.tenant()?.givers_of_place(group.id, member);
        if let Some(source) = givers.and_then(|givers| givers.sources().next()) {
            let source = draft.view()?.reference(source).name;
            return Err(Error::refused(format!(
                "The source {source} puts members in {}, so it cannot have a rule.",
                group.name
            )));
        }
        draft.withdraw_place(group, member, Giver::Hand)?;
    }
    Ok(())
}

/// The field's name may be mistyped.
fn warn_of_unknown_fields(draft: &mut Draft, conditions: &[Condition]) -> Result<()> {
    let view = draft.view()?;
    for Condition { field, .. } in conditions {
        if !view
            .tenant
            .memberships()
            .any(|member| view.subject(member.person_id).attribute(field).is_some())
        {
            draft.warn(format!("Nobody has the field {field} so far."));
        }
    }
    Ok(())
}

fn save(draft: &mut Draft, mut group: Group, description: Option<&str>) -> Result<GroupView> {
    edit_text(&mut group.description, "description", description, 1000)?;
    draft.put(group.clone())?;
    GroupView::after(draft, &group)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateGroup {
    pub group: String,
    pub name: Option<String>,
    pub description: Option<String>,
    /// A rule that replaces its members. An empty one makes it a plain group with nobody in it.
    #[serde(rename = "where")]
    pub conditions: Option<Vec<Condition>>,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: UpdateGroup) -> Result<GroupView> {
    let view = draft.view()?;
    let mut group = Group::clone(view.find_group(&input.group)?);
    view.require(BuiltinPermission::GroupManage)?;
    Draft::expect_version(input.version, group.version, || {
        GroupView::of(&view, &group)
    })?;
    if let Some(name) = &input.name {
        group.name = text::group_name(name)?;
    }
    if let Some(conditions) = &input.conditions {
        set_rule(draft, &mut group, conditions)?;
    }
    save(draft, group, input.description.as_deref())
}

pub fn delete(draft: &mut Draft, input: NamedGroup) -> Result<Nothing> {
    let view = draft.view()?;
    let group = view.find_group(&input.group)?;
    view.require(BuiltinPermission::GroupManage)?;
    delete_one(draft, group)?;
    Ok(Nothing {})
}

/// Its members keep their accounts, and its subgroups stay.
pub fn delete_one(draft: &mut Draft, group: &Group) -> Result<()> {
    let tenant = draft.tenant()?.clone();
    for member in direct_members(&tenant, group.id) {
        draft.remove_place(group, member);
    }
    for id in &tenant.holder(group.id).groups {
        if let Some(outer) = tenant.groups.get(*id) {
            draft.remove_place(outer, group.id);
        }
    }
    grants::take(draft, group.id, |_| true)?;
    draft.remove(group.clone());
    Ok(())
}

/// The people and groups directly in a group, in a fixed order.
pub fn direct_members(tenant: &Tenant, group: Id) -> Vec<Id> {
    let mut members: Vec<Id> = tenant
        .members_of(group)
        .chain(tenant.subgroups_of(group))
        .collect();
    members.sort_unstable();
    members
}

/// As an admin would: someone who is taken out leaves, whoever put them there.
pub fn set_member(draft: &mut Draft, group: &Group, id: Id, member: bool) -> Result<()> {
    if member {
        return draft.give_place(group, id, Giver::Hand);
    }
    draft.remove_place(group, id);
    Ok(())
}

/// Here `people` also takes group:NAME.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct GroupMembers {
    pub group: String,
    #[serde(flatten)]
    pub selection: Selection,
}

fn set_members(draft: &mut Draft, input: GroupMembers, member: bool) -> Result<GroupView> {
    let view = draft.view()?;
    let group = view.find_group(&input.group)?;
    view.require(BuiltinPermission::GroupManage)?;
    if group.has_rule() {
        return Err(guards::rule_decides(group));
    }
    for id in selected_members(&view, input.selection)? {
        if member {
            require_present(&view, &view.subject(id))?;
            guards::refuse_loop(draft, id, group.id)?;
        } else {
            warn_of_other_ways_in(draft, &view, id, group);
        }
        set_member(draft, group, id, member)?;
    }
    GroupView::after(draft, group)
}

fn selected_members(view: &View, mut selection: Selection) -> Result<Vec<Id>> {
    let mut ids = Vec::new();
    let mut people = Vec::new();
    for who in selection.people {
        match group_named_by(view.tenant, &who) {
            Some(name) => ids.push(view.find_group(name)?.id),
            None if view.find_person(&who).is_err() && view.find_group(&who).is_ok() => {
                let message = format!("{who} is a group. As a member, it is written group:{who}.");
                return Err(Error::new(Code::NotFound, message).at("people"));
            }
            None => people.push(who),
        }
    }
    selection.people = people;
    if ids.is_empty() || !selection.is_empty() {
        ids.extend(selection.resolve(view)?);
    }
    Ok(ids)
}

/// The group's name or id, if a member is written as `group:NAME` or as the id of a group.
pub(crate) fn group_named_by<'w>(tenant: &Tenant, who: &'w str) -> Option<&'w str> {
    let is_group_id = Id::parse(who).is_some_and(|id| tenant.groups.contains(id));
    if is_group_id {
        Some(who)
    } else {
        who.strip_prefix("group:")
    }
}

fn warn_of_other_ways_in(draft: &mut Draft, view: &View, member: Id, group: &Group) {
    for direct in &view.tenant.holder(member).groups {
        if *direct != group.id && view.tenant.groups_of(*direct).contains(&group.id) {
            let by = view.reference(*direct).name;
            draft.warn(format!(
                "Those who are in {by} stay in {} by way of it.",
                group.name
            ));
        }
    }
}

pub fn add(draft: &mut Draft, input: GroupMembers) -> Result<GroupView> {
    set_members(draft, input, true)
}

pub fn remove(draft: &mut Draft, input: GroupMembers) -> Result<GroupView> {
    set_members(draft, input, false)
}
