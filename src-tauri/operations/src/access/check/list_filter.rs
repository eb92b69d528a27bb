//! Which records someone may act on, as a filter for an application to apply.

use rolebook_directory::{
    Result, View,
    access::{CompiledRule, Subject, filter},
    records::Operator,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::optional_text::non_blank;

#[derive(Debug, Deserialize, JsonSchema)]
pub struct AskFilter {
    pub who: String,
    pub permission: String,
    pub project: Option<String>,
}

/// What an application adds to its own list query. A record is allowed if it meets all conditions of any one clause.
#[derive(Debug, Serialize, JsonSchema)]
pub struct ResolvedFilter {
    /// Every record is allowed.
    pub all: bool,
    /// Empty if no record is allowed.
    pub any_of: Vec<Clause>,
}

#[derive(Debug, PartialEq, Serialize, JsonSchema)]
pub struct Clause {
    /// With the person's values in place of placeholders.
    pub all_of: Vec<ResolvedCondition>,
    /// A field is hidden on a record if every clause that the record meets hides it.
    pub hidden_fields: Vec<String>,
}

#[derive(Debug, PartialEq, Serialize, JsonSchema)]
pub struct ResolvedCondition {
    pub field: String,
    pub op: Operator,
    pub value: Value,
    /// It compares addresses or usernames.
    pub ignore_case: bool,
}

impl Clause {
    /// `None` if the rule has a placeholder with no value for this subject.
    fn of(rule: &CompiledRule, subject: &Subject) -> Option<Self> {
        let resolved = filter::resolve(&rule.filter, subject)?;
        let mut all_of = Vec::new();
        for (condition, written) in resolved.into_iter().zip(&rule.filter) {
            all_of.push(ResolvedCondition {
                field: condition.field,
                op: condition.op,
                value: condition.value,
                ignore_case: filter::ignores_case(written),
            });
        }
        Some(Self {
            all_of,
            hidden_fields: rule.hide.clone(),
        })
    }
}

pub fn resolved_filter(view: &View, input: AskFilter) -> Result<ResolvedFilter> {
    let project = view.scope_to_check(non_blank(&input.project))?;
    let subject = view.subject_to_check(&input.who, project)?;
    let permission = view.tenant.catalogue().find_permission(&input.permission)?;
    view.require_no_reveal(&subject, permission, project)?;
    let mut any_of: Vec<Clause> = Vec::new();
    for holding in subject.effective(project, view.now) {
        for rule in holding.role.rules_for(permission) {
            if let Some(clause) = Clause::of(rule, &subject)
                && !any_of.contains(&clause)
            {
                any_of.push(clause);
            }
        }
    }
    Ok(ResolvedFilter {
        all: any_of.iter().any(|clause| clause.all_of.is_empty()),
        any_of,
    })
}
