//! Whether someone may do something, with the reasons.

use rolebook_directory::{
    ProjectId, Result, Time, View,
    access::{
        self, CompiledRule, Fields, Holding, PermissionIndex, Scope, Subject, filter, filter::Miss,
    },
    records::{Condition, Status},
    string_enum,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::optional_text::non_blank;

/// A denial shows only this many of the nearest paths.
const MAX_DENIED_PATHS: usize = 10;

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
    StepKind {
        Person = "person",
        Bot = "bot",
        Group = "group",
        Role = "role",
        Permission = "permission",
    }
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
    let record: &dyn Fields = match &input.record {
        Some(record) => record,
        None => &(),
    };
    match view.tenant.catalogue().find_permission(&input.permission) {
        Ok(permission) => explain(view, &subject, permission, project, record),
        Err(unknown) => Ok(Decision::denied(unknown.message)),
    }
}

pub fn explain(
    view: &View,
    subject: &Subject,
    permission: PermissionIndex,
    project: Option<ProjectId>,
    record: &dyn Fields,
) -> Result<Decision> {
    view.require_no_reveal(subject, permission, project)?;
    let hidden = subject.decide(permission, project, record, view.now);
    let allowed = hidden.is_some();
    let question = Question {
        view,
        subject,
        permission,
        project,
        record,
        inactive: why_inactive(view, subject),
    };
    let mut findings = question.findings(allowed);

    let mut unresolved = Vec::new();
    for finding in &mut findings {
        unresolved.extend(finding.unresolved.take());
    }
    unresolved.sort();
    unresolved.dedup();

    findings.sort_by_key(|finding| finding.distance);
    if allowed {
        findings.retain(|finding| finding.distance == Distance::Allows);
    } else {
        findings.truncate(MAX_DENIED_PATHS);
    }
    Ok(Decision {
        allowed,
        reasons: question.reasons(allowed, &findings),
        hidden_fields: hidden.into_iter().flatten().map(str::to_owned).collect(),
        paths: findings.into_iter().map(|finding| finding.path).collect(),
        unresolved,
    })
}

/// Why nothing at all is allowed to them, if that is so.
fn why_inactive(view: &View, subject: &Subject) -> Option<String> {
    if subject.is_active(view.now) {
        return None;
    }
    let what = if subject.bot.is_some() {
        "bot"
    } else {
        "person"
    };
    if let Some(start) = subject.starts_at(view.now)
        && subject.status(start) == Status::Active
    {
        return Some(format!("This person starts on {}.", view.readable(start)));
    }
    match subject.status(view.now) {
        Status::Active => Some("The organisation is suspended.".to_owned()),
        status => Some(format!("This {what} is {}.", status.word())),
    }
}

/// How near a path comes to allowing, nearest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Allows,
    FilterFailed,
    Expired,
    Archived,
    OtherScope,
}

/// What stops one rule of a held role from allowing.
struct Obstacle {
    distance: Distance,
    phrase: String,
    /// The placeholder that has no value, if that is why a filter failed.
    unresolved: Option<String>,
}

impl Obstacle {
    fn new(distance: Distance, phrase: String) -> Self {
        Self {
            distance,
            phrase,
            unresolved: None,
        }
    }

    fn failed_filter(condition: &Condition, miss: Miss) -> Self {
        let mut phrase = format!("its filter failed on \u{201c}{condition}\u{201d}");
        let mut unresolved = None;
        match miss {
            Miss::Unresolved(field) => {
                phrase += &format!(": they have no {field}");
                unresolved = Some(format!("${{user.{field}}}"));
            }
            Miss::NoField => phrase += &format!(": the record has no {}", condition.field),
            Miss::Differs => {}
        }
        Self {
            distance: Distance::FilterFailed,
            phrase,
            unresolved,
        }
    }
}

/// What one rule of a held role says to the question.
struct Finding {
    distance: Distance,
    reason: String,
    path: Path,
    unresolved: Option<String>,
}

/// May this subject do this, here, to this record?
struct Question<'a> {
    view: &'a View<'a>,
    subject: &'a Subject<'a>,
    permission: PermissionIndex,
    project: Option<ProjectId>,
    record: &'a dyn Fields,
    /// See [`why_inactive`].
    inactive: Option<String>,
}

impl Question<'_> {
    /// A denial also looks at the roles held elsewhere, as those are the near misses.
    fn findings(&self, allowed: bool) -> Vec<Finding> {
        let mut findings = Vec::new();
        for holding in self.subject.holdings() {
            if !holding.role.mentions(self.permission) {
                continue;
            }
            if holding.spans(self.project) || (!allowed && self.view.sees_scope(holding.project)) {
                for rule in holding.role.rules_for(self.permission) {
                    findings.push(self.finding(&holding, rule));
                }
            }
        }
        findings
    }

    fn finding(&self, holding: &Holding, rule: &CompiledRule) -> Finding {
        let scope = self.scope_phrase(holding.project);
        let mut held = self
            .view
            .phrase_with_scope(self.subject.id, holding, &scope);
        if let [_, .., ancestor] = rule.path[..] {
            held += &format!(", which inherits it from {}", self.role_name(ancestor));
        }
        let mut path = Path {
            steps: self.steps(holding, rule),
            place: scope,
            until: holding.grant().and_then(|grant| grant.ends_at),
            conditions: rule.filter.iter().map(Condition::to_string).collect(),
            hides: rule.hide.clone(),
            obstacle: self.inactive.clone(),
        };
        let Some(obstacle) = self.obstacle(holding, rule) else {
            return Finding {
                distance: Distance::Allows,
                reason: format!("Holds {held}."),
                path,
                unresolved: None,
            };
        };
        let reason = format!("Holds {held}, but {}.", obstacle.phrase);
        path.obstacle = Some(obstacle.phrase);
        Finding {
            distance: obstacle.distance,
            reason,
            path,
            unresolved: obstacle.unresolved,
        }
    }

    fn obstacle(&self, holding: &Holding, rule: &CompiledRule) -> Option<Obstacle> {
        let tenant = self.view.tenant;
        if let Some(obstacle) = holding.obstacle(Scope::of(tenant, self.project), self.view.now) {
            let (distance, phrase) = match obstacle {
                access::Obstacle::OtherProject => {
                    (Distance::OtherScope, "that does not count here".to_owned())
                }
                access::Obstacle::Ended => (
                    Distance::Expired,
                    format!("it expired on {}", self.view.readable(holding.ends_at())),
                ),
                access::Obstacle::Archived => (
                    Distance::Archived,
                    format!("the {} is archived", tenant.project_word()),
                ),
            };
            return Some(Obstacle::new(distance, phrase));
        }
        for condition in &rule.filter {
            if let Err(miss) = filter::test(condition, self.subject, self.record) {
                return Some(Obstacle::failed_filter(condition, miss));
            }
        }
        None
    }

    fn steps(&self, holding: &Holding, rule: &CompiledRule) -> Vec<Step> {
        let kind = if self.subject.bot.is_some() {
            StepKind::Bot
        } else {
            StepKind::Person
        };
        let name = match self.view.label(self.subject.id) {
            Some(label) => label,
            None => "Anyone not signed in".to_owned(),
        };
        let mut steps = vec![Step { kind, name }];
        if let Some(group) = holding.group() {
            for step in self.view.tenant.way_into(self.subject.id, group) {
                steps.push(Step {
                    kind: StepKind::Group,
                    name: self.view.reference(step).name,
                });
            }
        }
        for role in &rule.path {
            steps.push(Step {
                kind: StepKind::Role,
                name: self.role_name(*role).to_owned(),
            });
        }
        steps.push(Step {
            kind: StepKind::Permission,
            name: self.permission_name().to_owned(),
        });
        steps
    }

    /// `findings` are in order, nearest first.
    fn reasons(&self, allowed: bool, findings: &[Finding]) -> Vec<String> {
        let mut reasons = Vec::from_iter(self.inactive.clone());
        let nothing_here = findings
            .first()
            .is_none_or(|nearest| nearest.distance == Distance::OtherScope);
        if !allowed && nothing_here {
            let scope = self.scope_phrase(self.project);
            reasons.push(format!(
                "No grant {scope} allows {}.",
                self.permission_name()
            ));
        }
        for finding in findings {
            // For someone who is not active, a role that would allow explains nothing.
            if finding.distance != Distance::Allows || self.inactive.is_none() {
                reasons.push(finding.reason.clone());
            }
        }
        reasons.dedup();
        reasons
    }

    /// The project that was asked about is named even to a caller who cannot otherwise see it.
    fn scope_phrase(&self, scope: Option<ProjectId>) -> String {
        if scope == self.project
            && let Some(id) = scope
            && let Some(project) = self.view.tenant.projects.get(id)
        {
            return format!("on {}", project.name);
        }
        self.view.scope_phrase(scope)
    }

    fn role_name(&self, role: usize) -> &str {
        &self.view.tenant.catalogue().roles[role].role.name
    }

    fn permission_name(&self) -> &str {
        &self.view.tenant.catalogue().info(self.permission).name
    }
}
