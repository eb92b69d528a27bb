//! The reverse question: who can do this?

use rolebook_directory::{
    Result, View,
    access::{BuiltinPermission, CompiledRule, Subject, filter},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::{Page, Paging, access::holdings::HolderView, common::non_blank, page::by_name};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct WhoCan {
    pub permission: String,
    pub project: Option<String>,
    /// Left out: also those who may do it on some records only.
    pub record: Option<Map<String, Value>>,
    #[serde(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Able {
    pub holder: HolderView,
    pub how: Vec<String>,
    /// They may do it only on records that match a filter.
    pub conditional: bool,
}

pub fn who_can(view: &View, input: WhoCan) -> Result<Page<Able>> {
    view.require(BuiltinPermission::AccessCheck)?;
    let permission = view.tenant.catalogue().find_permission(&input.permission)?;
    let project = view.scope_to_check(non_blank(&input.project))?;
    let ways = |subject: &Subject<'_>| {
        let counts = |rule: &CompiledRule| match &input.record {
            Some(record) => filter::matches(&rule.filter, subject, record),
            None => filter::resolve(&rule.filter, subject).is_some(),
        };
        let phrases = subject
            .effective(project, view.now)
            .filter(|holding| holding.role.rules_for(permission).any(counts));
        phrases
            .map(|holding| view.holding_phrase(&holding))
            .collect::<Vec<_>>()
    };
    let able = view
        .directory
        .members_and_bots(view.tenant)
        .filter(|subject| {
            !ways(subject).is_empty()
                && view.sees_holder(subject.id)
                && !view.would_reveal(subject, permission, project)
        });
    let keyed = able
        .map(|subject| {
            (
                by_name(&view.reference(subject.id).name, subject.id),
                subject,
            )
        })
        .collect();
    input.paging.of(keyed, |subject| Able {
        holder: HolderView::of(view, subject.id),
        how: ways(&subject),
        conditional: input.record.is_none()
            && subject.decide(permission, project, &(), view.now).is_none(),
    })
}
