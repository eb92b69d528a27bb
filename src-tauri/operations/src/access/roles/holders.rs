//! Who holds a role, and how.

use rolebook_directory::{Result, View, access::BuiltinPermission, records::Status};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Page, Paging,
    access::holdings::{HolderView, HoldingView},
    common::non_blank,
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

pub fn holders(view: &View, input: ListHolders) -> Result<Page<RoleHolder>> {
    view.require(BuiltinPermission::RoleRead)?;
    let (role, project) = (
        view.tenant.catalogue().find_role(&input.role)?,
        view.find_scope(non_blank(&input.project))?,
    );
    let ways = |id| {
        let holder = view.subject(id);
        let everyones = holder
            .holdings()
            .filter(|holding| holding.role.is_implicit());
        let held = rolebook_directory::roster::listed(view, &holder).chain(everyones);
        held.filter(|holding| {
            holding.role.includes(role) && (project.is_none() || holding.spans(project))
        })
        .collect::<Vec<_>>()
    };
    let holders = view
        .directory
        .members_and_bots(view.tenant)
        .filter(|holder| {
            holder.status(view.now) != Status::Deleted
                && !ways(holder.id).is_empty()
                && view.sees_holder(holder.id)
        });
    let keyed = holders
        .map(|holder| (by_name(&view.reference(holder.id).name, holder.id), holder))
        .collect();
    input.paging.of(keyed, |holder| {
        let ways = ways(holder.id);
        let how = ways.iter().map(|holding| {
            let inherited = (holding.role.index != role.index)
                .then(|| format!(", which inherits {}", role.role.name));
            format!(
                "{}{}",
                view.holding_phrase(holding),
                inherited.unwrap_or_default()
            )
        });
        let access = ways
            .iter()
            .map(|holding| HoldingView::of(view, &holder, holding))
            .collect();
        RoleHolder {
            holder: HolderView::of(view, holder.id),
            how: how.collect(),
            access,
        }
    })
}
