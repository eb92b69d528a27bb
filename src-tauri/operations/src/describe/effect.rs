//! A change set's effect on access, in sentences: who gains and loses what, and where.

use std::{cmp::Reverse, collections::BTreeSet};

use foldhash::HashSet;
use rolebook_directory::{
    Change, Context, Directory, Id, OrgId, ProjectId, Ref, Tenant, Time, TypedId, View,
    access::{AccessDelta, BuiltinPermission, Catalogue, PermissionIndex, affected_by, difference},
    records::Level,
    text::{count, list},
};
use schemars::JsonSchema;
use serde::Serialize;

const MAX_LINES: usize = 200;
const MAX_NAMED: usize = 10;

/// Who gains and loses which permissions where, net of what they hold another way.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Effect {
    /// How many people and bots gain or lose anything.
    pub people: usize,
    /// Losses first, then the lines that concern most people; 200 at most.
    pub lines: Vec<EffectLine>,
    /// How many further lines there are.
    pub more: usize,
    #[serde(skip)]
    affected: HashSet<Id>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct EffectLine {
    /// False for a loss.
    pub gains: bool,
    /// Null if it takes effect at once. A gain that lies ahead comes with a
    /// start date, or is access that would otherwise have ended then.
    pub from: Option<Time>,
    pub sentence: String,
    pub count: usize,
    /// The first ten.
    pub who: Vec<Ref>,
    /// Null for the whole organisation.
    pub project: Option<Ref>,
    /// Projects on which an organisation-wide gain or loss makes no difference.
    pub except: Vec<Ref>,
    pub permissions: Vec<String>,
    /// Those of `permissions` that are gained or lost only for some records or fields.
    pub partial: Vec<String>,
}

impl Effect {
    /// What the actor may see of `deltas`, who sees a person or project if either view does.
    pub fn of(mut deltas: Vec<AccessDelta>, before: &View, after: &View) -> Self {
        let views = Views { before, after };
        if !before.is_admin() {
            views.keep_visible(&mut deltas);
        }
        deltas.sort_by_key(|delta| (delta.gains, Reverse(delta.who.len())));
        let mut affected = HashSet::default();
        for delta in &deltas {
            affected.extend(delta.who.iter().copied());
        }
        let listed = deltas.iter().take(MAX_LINES);
        Self {
            people: affected.len(),
            lines: listed.map(|delta| views.line(delta)).collect(),
            more: deltas.len().saturating_sub(MAX_LINES),
            affected,
        }
    }

    /// Adds the effect in another organisation, whose sentences then begin with its name.
    pub fn extend(&mut self, organisation: &str, other: Self) {
        for mut line in other.lines {
            line.sentence = format!("In {organisation}: {}", line.sentence);
            self.lines.push(line);
        }
        self.lines
            .sort_by_key(|line| (line.gains, Reverse(line.count)));
        self.more += other.more + self.lines.len().saturating_sub(MAX_LINES);
        self.lines.truncate(MAX_LINES);
        self.affected.extend(other.affected);
        self.people = self.affected.len();
    }

    /// Of a change set, in the request's organisation and, for a superadmin, in every other that it
    /// touches.
    pub fn of_changes(cx: Context, after: &Directory, changes: &[Change]) -> Self {
        let mut effect = match cx.org {
            Some(org) => Self::within(org, cx, after, changes),
            None => Self::default(),
        };
        if !cx.is_superadmin() || after.tenants().len() == 1 {
            return effect;
        }
        for org in touched_organisations(after, changes) {
            if Some(org) != cx.org
                && let Some(tenant) = after.tenant(org)
            {
                effect.extend(&tenant.org.name, Self::within(org, cx, after, changes));
            }
        }
        effect
    }

    /// Empty unless the actor has a view of the organisation both before and after.
    fn within(org: OrgId, cx: Context, after: &Directory, changes: &[Change]) -> Self {
        let cx_after = Context {
            directory: after,
            ..cx
        };
        let (Ok(before), Ok(after)) = (cx.view_of(org), cx_after.view_of(org)) else {
            return Self::default();
        };
        let (was, is) = (before.snapshot(), after.snapshot());
        let deltas = difference(was, is, affected_by(changes, was, is));
        Self::of(deltas, &before, &after)
    }
}

fn touched_organisations(after: &Directory, changes: &[Change]) -> BTreeSet<OrgId> {
    let mut touched = BTreeSet::new();
    for change in changes {
        let meta = change.record().meta();
        if let Some(org) = meta.org {
            touched.insert(org);
        } else {
            touched.extend(after.tenants_of(meta.subject).map(Tenant::id));
        }
    }
    touched
}

/// The actor's views on both sides of a change. What either shows is visible.
struct Views<'a> {
    before: &'a View<'a>,
    after: &'a View<'a>,
}

impl Views<'_> {
    fn sees_holder(&self, id: Id) -> bool {
        self.after.sees_holder(id) || self.before.sees_holder(id)
    }

    fn sees_scope(&self, project: Option<ProjectId>) -> bool {
        self.after.sees_scope(project) || self.before.sees_scope(project)
    }

    fn keep_visible(&self, deltas: &mut Vec<AccessDelta>) {
        for delta in deltas.iter_mut() {
            delta.who.retain(|id| self.sees_holder(*id));
            delta.except.retain(|id| self.sees_scope(Some(*id)));
        }
        deltas.retain(|delta| !delta.who.is_empty() && self.sees_scope(delta.project));
    }

    fn reference(&self, id: impl Into<Id>) -> Ref {
        let id = id.into();
        let label = self.after.label(id).or_else(|| self.before.label(id));
        let name = label.unwrap_or_else(|| "Anyone not signed in".to_owned());
        Ref { id, name }
    }

    fn references(&self, ids: &[impl TypedId]) -> Vec<Ref> {
        ids.iter().map(|id| self.reference(*id)).collect()
    }

    fn starts_at(&self, person: Id, time: Time) -> bool {
        self.after.subject(person).starts_at(self.after.now) == Some(time)
    }

    fn line(&self, delta: &AccessDelta) -> EffectLine {
        let who = self.references(&delta.who[..delta.who.len().min(MAX_NAMED)]);
        let project = delta.project.map(|id| self.reference(id));
        let except = self.references(&delta.except);
        let (verb, when) = match (delta.gains, delta.from) {
            (true, None) => ("gain", String::new()),
            (false, None) => ("lose", String::new()),
            (true, Some(from)) if self.starts_at(delta.who[0], from) => {
                ("gain", format!(" from {}", self.after.readable(from)))
            }
            (true, Some(from)) => ("keep", format!(" after {}", self.after.readable(from))),
            (false, Some(from)) => ("lose", format!(" from {}", self.after.readable(from))),
        };
        let subject = match &who[..] {
            [one] => format!("{} {verb}s", one.name),
            _ => format!("{} {verb}", count(delta.who.len(), "person", "people")),
        };
        let view = if delta.gains { self.after } else { self.before };
        let what = Wording::of(delta, view.tenant.catalogue());
        let scope = scope_phrase(project.as_ref(), &except, what.concerns_projects);

        let mut permissions = Vec::new();
        let mut partial = Vec::new();
        for (name, is_partial) in &delta.permissions {
            permissions.push(name.to_string());
            if *is_partial {
                partial.push(name.to_string());
            }
        }
        EffectLine {
            gains: delta.gains,
            from: delta.from,
            sentence: format!("{subject} {}{scope}{when}.", what.text),
            count: delta.who.len(),
            who,
            project,
            except,
            permissions,
            partial,
        }
    }
}

fn scope_phrase(project: Option<&Ref>, except: &[Ref], concerns_projects: bool) -> String {
    if let Some(project) = project {
        format!(" on {}", project.name)
    } else if !except.is_empty() {
        let names: Vec<&String> = except.iter().map(|project| &project.name).collect();
        format!(" everywhere but {}", list(&names, 3))
    } else if concerns_projects {
        " everywhere".to_owned()
    } else {
        String::new()
    }
}

/// What is gained or lost.
struct Wording {
    /// "view and edit", "full access", or the permissions by name.
    text: String,
    /// False for full access and for mere membership, of which "everywhere" says nothing.
    concerns_projects: bool,
}

/// Each level, with the permission that stands for it and its word.
const LEVELS: [(Level, BuiltinPermission, &str); 3] = [
    (Level::Viewer, BuiltinPermission::ProjectRead, "view"),
    (Level::Editor, BuiltinPermission::ProjectContribute, "edit"),
    (Level::Admin, BuiltinPermission::ProjectUpdate, "admin"),
];

impl Wording {
    fn of(delta: &AccessDelta, catalogue: &Catalogue) -> Self {
        if has_in_full(delta, BuiltinPermission::SettingsManage) {
            return Self {
                text: "full access".to_owned(),
                concerns_projects: false,
            };
        }
        let mut words = Vec::new();
        let mut levels = Vec::new();
        for (level, permission, word) in LEVELS {
            if has_in_full(delta, permission) {
                levels.push(level);
                words.push(word.to_owned());
            }
        }
        let membership = has_in_full(delta, BuiltinPermission::AccountManage);
        for (name, partial) in &delta.permissions {
            if let Some(index) = catalogue.permission(name) {
                let level = catalogue.info(index).level;
                let in_level = level.is_some_and(|level| levels.contains(&level));
                if in_level || (membership && comes_with_membership(catalogue, index)) {
                    continue;
                }
            }
            if *partial {
                words.push(format!("{name} (in part)"));
            } else {
                words.push(name.to_string());
            }
        }
        let concerns_projects = !words.is_empty();
        if membership {
            words.insert(0, "member access".to_owned());
        }
        Self {
            text: list(&words, 4),
            concerns_projects,
        }
    }
}

fn has_in_full(delta: &AccessDelta, permission: BuiltinPermission) -> bool {
    delta
        .permissions
        .iter()
        .any(|(name, partial)| name == permission.name() && !partial)
}

fn comes_with_membership(catalogue: &Catalogue, permission: PermissionIndex) -> bool {
    catalogue
        .roles
        .iter()
        .any(|role| role.is_implicit() && role.mentions(permission))
}
