//! Whether someone may do something, with the reasons.

use rolebook_directory::{
    Id, Result, Time, View,
    access::{CompiledRule, Fields, Holding, Subject, filter, filter::Miss},
    records::{Condition, Status},
    string_enum,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::common::non_blank;

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub struct Check {
    /// WHO, bot:NAME, or "visitor" for someone who is not signed in.
    pub who: String,
    pub permission: String,
    /// Left out: the organisation itself.
    pub project: Option<String>,
    /// The record in question, for rules with a filter.
    pub record: Option<Map<String, Value>>,
}

#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Decision {
    pub allowed: bool,
    /// Every way in which it is allowed or, for a denial, what stands in the way, nearest first.
    pub reasons: Vec<String>,
    pub hidden_fields: Vec<String>,
    /// The same as paths, to be drawn.
    pub paths: Vec<Path>,
    /// Placeholders that have no value for this person.
    pub unresolved: Vec<String>,
}

string_enum! {
    StepKind { Person = "person", Bot = "bot", Group = "group", Role = "role", Permission = "permission", }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Step {
    pub kind: StepKind,
    pub name: String,
}

/// Person → group → role → inherited role → permission.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Path {
    pub steps: Vec<Step>,
    /// "on Berlin", or "on the whole organisation".
    pub place: String,
    pub until: Option<Time>,
    /// The rule's conditions, in words.
    pub conditions: Vec<String>,
    pub hides: Vec<String>,
    /// Why this path allows nothing; null if it allows.
    pub obstacle: Option<String>,
}

impl Decision {
    pub fn denied(reason: impl Into<String>) -> Self {
        Self {
            reasons: vec![reason.into()],
            ..Self::default()
        }
    }
}

pub fn check(view: &View, input: Check) -> Result<Decision> {
    let project = match view.scope_to_check(non_blank(&input.project)) {
        Ok(project) => project,
        Err(unknown) => return Ok(Decision::denied(unknown.message)),
    };
    let subject = view
        .subject_to_check(&input.who, project)
        .map_err(|error| error.with("allowed", false))?;
    match view.tenant.catalogue().find_permission(&input.permission) {
        Ok(permission) => explain(
            view,
            &subject,
            permission,
            project,
            input.record.as_ref().map_or(&(), |record| record),
        ),
        Err(unknown) => Ok(Decision::denied(unknown.message)),
    }
}

pub fn explain(
    view: &View,
    subject: &Subject,
    permission: usize,
    project: Option<Id>,
    record: &dyn Fields,
) -> Result<Decision> {
    view.require_no_reveal(subject, permission, project)?;
    let catalogue = view.tenant.catalogue();
    let name = &catalogue.permissions[permission].name;
    let asked_place = project
        .and_then(|id| view.tenant.projects.get(id))
        .map(|project| format!("on {}", project.name));
    let hidden = subject.decide(permission, project, record, view.now);
    let (standing, mut unresolved, mut found) = (standing(view, subject), Vec::new(), Vec::new());
    let relevant = |holding: &Holding| {
        holding.spans(project) || (hidden.is_none() && view.sees_scope(holding.project))
    };
    for holding in subject
        .holdings()
        .filter(|holding| holding.role.mentions(permission))
        .filter(relevant)
    {
        let place = asked_place
            .clone()
            .filter(|_| holding.project == project)
            .unwrap_or_else(|| view.scope_phrase(holding.project));
        for rule in holding.role.rules_for(permission) {
            let (distance, obstacle) = obstacle(
                view,
                (subject, project, record),
                &holding,
                rule,
                &mut unresolved,
            );
            let roles = rule
                .path
                .iter()
                .map(|at| catalogue.roles[*at].role.name.to_string());
            let inherited = roles
                .clone()
                .skip(1)
                .last()
                .map(|from| format!(", which inherits it from {from}"))
                .unwrap_or_default();
            let held = format!("{}{inherited}", view.phrase_with_scope(&holding, &place));
            let reason = obstacle.as_ref().map_or_else(
                || format!("Holds {held}."),
                |obstacle| format!("Holds {held}, but {obstacle}."),
            );
            let first = Step {
                kind: if subject.bot.is_some() {
                    StepKind::Bot
                } else {
                    StepKind::Person
                },
                name: view
                    .label(subject.id)
                    .unwrap_or_else(|| "Anyone not signed in".to_owned()),
            };
            let group = holding.group().map(|group| Step {
                kind: StepKind::Group,
                name: view.reference(group).name,
            });
            let steps = [first]
                .into_iter()
                .chain(group)
                .chain(roles.map(|name| Step {
                    kind: StepKind::Role,
                    name,
                }));
            let path = Path {
                steps: steps
                    .chain([Step {
                        kind: StepKind::Permission,
                        name: name.to_string(),
                    }])
                    .collect(),
                place: place.clone(),
                until: holding.grant().and_then(|grant| grant.ends_at),
                conditions: rule.filter.iter().map(Condition::to_string).collect(),
                hides: rule.hide.clone(),
                obstacle: obstacle.or_else(|| standing.clone()),
            };
            found.push((distance, reason, path));
        }
    }
    found.sort_by_key(|(distance, ..)| *distance);
    match hidden {
        Some(_) => found.retain(|(distance, ..)| *distance == 0),
        None => found.truncate(10),
    }
    let mut reasons = Vec::from_iter(standing.clone());
    if hidden.is_none() && found.first().is_none_or(|(distance, ..)| *distance == 4) {
        reasons.push(format!(
            "No grant {} allows {name}.",
            asked_place.unwrap_or_else(|| view.scope_phrase(None))
        ));
    }
    let told = |distance: u8| distance > 0 || standing.is_none();
    reasons.extend(
        found
            .iter()
            .filter(|(distance, ..)| told(*distance))
            .map(|(_, reason, _)| reason.clone()),
    );
    reasons.dedup();
    unresolved.sort();
    unresolved.dedup();
    Ok(Decision {
        allowed: hidden.is_some(),
        reasons,
        hidden_fields: hidden.into_iter().flatten().map(str::to_owned).collect(),
        paths: found.into_iter().map(|(.., path)| path).collect(),
        unresolved,
    })
}

fn standing(view: &View, subject: &Subject) -> Option<String> {
    let what = if subject.bot.is_some() {
        "bot"
    } else {
        "person"
    };
    match subject.status(view.now) {
        _ if subject.is_active(view.now) => None,
        Status::Active => Some("The organisation is suspended.".to_owned()),
        status => Some(format!("This {what} is {}.", status.word())),
    }
}

/// How near a path comes to allowing (0 allows), and what stops it.
fn obstacle(
    view: &View,
    question: (&Subject, Option<Id>, &dyn Fields),
    holding: &Holding,
    rule: &CompiledRule,
    unresolved: &mut Vec<String>,
) -> (u8, Option<String>) {
    let (subject, project, record) = question;
    if !holding.spans(project) {
        return (4, Some("that does not count here".to_owned()));
    }
    if holding.ends_at() <= view.now {
        return (
            2,
            Some(format!("it expired on {}", holding.ends_at().readable())),
        );
    }
    if project.is_some_and(|project| view.tenant.is_archived(project))
        && !holding.role.survives_archiving()
    {
        return (
            3,
            Some(format!("the {} is archived", view.tenant.project_word())),
        );
    }
    let failure = |condition: &Condition| {
        let why = match filter::test(condition, subject, record).err()? {
            Miss::Unresolved(field) => {
                unresolved.push(format!("${{user.{field}}}"));
                format!(": they have no {field}")
            }
            Miss::NoField => format!(": the record has no {}", condition.field),
            Miss::Differs => String::new(),
        };
        Some(format!(
            "its filter failed on \u{201c}{condition}\u{201d}{why}"
        ))
    };
    rule.filter
        .iter()
        .find_map(failure)
        .map_or((0, None), |failed| (1, Some(failed)))
}
