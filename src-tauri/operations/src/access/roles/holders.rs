//! Who holds a role, and how.

use rolebook_directory::{
    ProjectId, Result, View,
    access::{BuiltinPermission, CompiledRole, Holding, Subject},
    records::Status,
    roster::listed,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Page, Paging,
    access::holdings::{HolderView, HoldingView},
    optional_text::non_blank,
    page::by_name,
};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListHolders {
    pub role: String,
    /// Only where it counts on this project.
    pub project: Option<String>,
    #[serde(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct RoleHolder {
    pub holder: HolderView,
    /// Each way in which they hold it, in words.
    pub how: Vec<String>,
    /// The same, in parts. A role other than the one asked about inherits it.
    pub access: Vec<HoldingView>,
}

impl RoleHolder {
    fn of(view: &View, holder: &Subject, role: &CompiledRole, project: Option<ProjectId>) -> Self {
        let holdings = holdings_of_role(view, holder, role, project);
        let mut how = Vec::new();
        for holding in &holdings {
            let mut phrase = view.holding_phrase(holder.id, holding);
            if holding.role.index != role.index {
                phrase += &format!(", which inherits {}", role.role.name);
            }
            how.push(phrase);
        }
        Self {
            holder: HolderView::of(view, holder.id),
            how,
            access: HoldingView::each(view, holder, holdings),
        }
    }
}

pub fn holders(view: &View, input: ListHolders) -> Result<Page<RoleHolder>> {
    view.require(BuiltinPermission::RoleRead)?;
    let role = view.tenant.catalogue().find_role(&input.role)?;
    let project = view.find_scope(non_blank(&input.project))?;
    let mut keyed = Vec::new();
    for holder in view.directory.members_and_bots(view.tenant) {
        if holder.status(view.now) != Status::Deleted
            && !holdings_of_role(view, &holder, role, project).is_empty()
            && view.sees_holder(holder.id)
        {
            let name = view.reference(holder.id).name;
            keyed.push((by_name(&name, holder.id), holder));
        }
    }
    input
        .paging
        .of(keyed, |holder| RoleHolder::of(view, &holder, role, project))
}

/// Each way in which they hold `role`, or one that inherits it: on `project`, or else anywhere.
fn holdings_of_role<'a>(
    view: &View,
    holder: &Subject<'a>,
    role: &CompiledRole,
    project: Option<ProjectId>,
) -> Vec<Holding<'a>> {
    let implicit = holder
        .holdings()
        .filter(|holding| holding.role.is_implicit());
    let mut holdings = Vec::new();
    for holding in listed(view, holder).chain(implicit) {
        if holding.role.includes(role) && (project.is_none() || holding.spans(project)) {
            holdings.push(holding);
        }
    }
    holdings
}
