//! The reverse question: who can do this?

use rolebook_directory::{
    ProjectId, Result, View,
    access::{BuiltinPermission, Holding, PermissionIndex, Subject, filter},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::{Page, Paging, access::holdings::HolderView, optional_text::non_blank, page::by_name};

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

impl Able {
    fn of(
        view: &View,
        subject: &Subject,
        permission: PermissionIndex,
        project: Option<ProjectId>,
        record: Option<&Map<String, Value>>,
    ) -> Self {
        let mut how = Vec::new();
        for holding in subject.effective(project, view.now) {
            if allows(subject, &holding, permission, record) {
                how.push(view.holding_phrase(subject.id, &holding));
            }
        }
        Self {
            holder: HolderView::of(view, subject.id),
            how,
            conditional: record.is_none()
                && subject.decide(permission, project, &(), view.now).is_none(),
        }
    }
}

pub fn who_can(view: &View, input: WhoCan) -> Result<Page<Able>> {
    view.require(BuiltinPermission::AccessCheck)?;
    let permission = view.tenant.catalogue().find_permission(&input.permission)?;
    let project = view.scope_to_check(non_blank(&input.project))?;
    let record = input.record.as_ref();
    let mut keyed = Vec::new();
    for subject in view.directory.members_and_bots(view.tenant) {
        let mut holdings = subject.effective(project, view.now);
        if holdings.any(|holding| allows(&subject, &holding, permission, record))
            && view.sees_holder(subject.id)
            && !view.would_reveal(&subject, permission, project)
        {
            let name = view.reference(subject.id).name;
            keyed.push((by_name(&name, subject.id), subject));
        }
    }
    input.paging.of(keyed, |subject| {
        Able::of(view, &subject, permission, project, record)
    })
}

/// Whether the holding allows it on the record or, with none given, on some record.
fn allows(
    subject: &Subject,
    holding: &Holding,
    permission: PermissionIndex,
    record: Option<&Map<String, Value>>,
) -> bool {
    holding.role.rules_for(permission).any(|rule| match record {
        Some(record) => filter::matches(&rule.filter, subject, record),
        None => filter::resolve(&rule.filter, subject).is_some(),
    })
}
