use std::{cmp::Reverse, collections::BTreeSet};

use foldhash::HashSet;
use rolebook_directory::{
    Change, Context, Directory, Id, Ref, Tenant, Time, View,
    access::{AccessDelta, BuiltinPermission, affected_by, difference},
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
    /// Null if it takes effect at once. A gain that lies ahead is access that would otherwise have
    /// ended then.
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
        let views = [after, before];
        if !before.is_admin() {
            for delta in &mut deltas {
                delta
                    .who
                    .retain(|id| views.iter().any(|view| view.sees_holder(*id)));
                delta
                    .except
                    .retain(|id| views.iter().any(|view| view.sees_scope(Some(*id))));
            }
            deltas.retain(|delta| {
                !delta.who.is_empty() && views.iter().any(|view| view.sees_scope(delta.project))
            });
        }
        deltas.sort_by_key(|delta| (delta.gains, Reverse(delta.who.len())));
        let affected: HashSet<Id> = deltas
            .iter()
            .flat_map(|delta| &delta.who)
            .copied()
            .collect();
        let more = deltas.len().saturating_sub(MAX_LINES);
        let reference = |id: &Id| {
            let name = views.iter().find_map(|view| view.label(*id));
            Ref {
                id: *id,
                name: name.unwrap_or_else(|| "Anyone not signed in".to_owned()),
            }
        };
        let line = |delta: &AccessDelta| {
            let who: Vec<Ref> = delta.who.iter().take(MAX_NAMED).map(reference).collect();
            let project = delta.project.as_ref().map(reference);
            let except: Vec<Ref> = delta.except.iter().map(reference).collect();
            let names = |partial_only: bool| {
                delta
                    .permissions
                    .iter()
                    .filter(|(_, partial)| *partial || !partial_only)
                    .map(|(name, _)| name.to_string())
                    .collect()
            };
            let (verb, when) = match (delta.gains, delta.from) {
                (true, None) => ("gain", String::new()),
                (false, None) => ("lose", String::new()),
                (true, Some(from)) => ("keep", format!(" after {}", from.readable())),
                (false, Some(from)) => ("lose", format!(" from {}", from.readable())),
            };
            let subject = match &who[..] {
                [one] => format!("{} {verb}s", one.name),
                _ => format!("{} {verb}", count(delta.who.len(), "person", "people")),
            };
            let (what, concerns_projects) =
                in_words(delta, if delta.gains { after } else { before });
            let place = match (
                &project,
                except
                    .iter()
                    .map(|project| &project.name)
                    .collect::<Vec<_>>(),
            ) {
                (Some(project), _) => format!(" on {}", project.name),
                (None, except) if !except.is_empty() => {
                    format!(" everywhere but {}", list(&except, 3))
                }
                (None, _) if concerns_projects => " everywhere".to_owned(),
                (None, _) => String::new(),
            };
            let sentence = format!("{subject} {what}{place}{when}.");
            EffectLine {
                gains: delta.gains,
                from: delta.from,
                sentence,
                count: delta.who.len(),
                who,
                project,
                except,
                permissions: names(false),
                partial: names(true),
            }
        };
        Self {
            people: affected.len(),
            lines: deltas.iter().take(MAX_LINES).map(line).collect(),
            more,
            affected,
        }
    }

    /// Adds the effect in another organisation, whose sentences then begin with its name.
    pub fn extend(&mut self, organisation: &str, other: Self) {
        let named = |line: EffectLine| EffectLine {
            sentence: format!("In {organisation}: {}", line.sentence),
            ..line
        };
        self.lines.extend(other.lines.into_iter().map(named));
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
        let within = |org: Id| {
            let (before, after) = (
                cx.view_of(org).ok()?,
                Context {
                    directory: after,
                    ..cx
                }
                .view_of(org)
                .ok()?,
            );
            let (was, is) = (before.snapshot(), after.snapshot());
            Some(Self::of(
                difference(was, is, affected_by(changes, was, is)),
                &before,
                &after,
            ))
        };
        let mut effect = cx.org.and_then(within).unwrap_or_default();
        if !cx.is_superadmin() || after.tenants().len() == 1 {
            return effect;
        }
        let mut touched = BTreeSet::new();
        for place in changes.iter().map(|change| change.record().meta()) {
            match place.org {
                Some(org) => drop(touched.insert(org)),
                None => touched.extend(after.tenants_of(place.subject).map(Tenant::id)),
            }
        }
        for tenant in touched
            .into_iter()
            .filter(|org| Some(*org) != cx.org)
            .filter_map(|org| after.tenant(org))
        {
            effect.extend(&tenant.org.name, within(tenant.id()).unwrap_or_default());
        }
        effect
    }
}

/// "view and edit", "full access", or the permissions by name; and whether that is more than
/// membership.
fn in_words(delta: &AccessDelta, view: &View) -> (String, bool) {
    let catalogue = view.tenant.catalogue();
    let whole = |own: BuiltinPermission| {
        delta
            .permissions
            .iter()
            .any(|(name, partial)| name == own.name() && !partial)
    };
    if whole(BuiltinPermission::SettingsManage) {
        return ("full access".to_owned(), false);
    }
    let levels = [
        (BuiltinPermission::ProjectRead, Level::Viewer, "view"),
        (BuiltinPermission::ProjectContribute, Level::Editor, "edit"),
        (BuiltinPermission::ProjectUpdate, Level::Admin, "admin"),
    ];
    let levels: Vec<_> = levels.into_iter().filter(|(own, ..)| whole(*own)).collect();
    let mut words: Vec<String> = levels.iter().map(|(.., word)| (*word).to_owned()).collect();
    let membership = whole(BuiltinPermission::AccountManage);
    for (name, partial) in &delta.permissions {
        let index = catalogue.permission(name);
        let level = index.and_then(|at| catalogue.permissions[at].level);
        let everyones = membership
            && index.is_some_and(|at| {
                catalogue
                    .roles
                    .iter()
                    .any(|role| role.is_implicit() && role.mentions(at))
            });
        if !everyones && !levels.iter().any(|(_, named, _)| Some(*named) == level) {
            words.push(if *partial {
                format!("{name} (in part)")
            } else {
                name.to_string()
            });
        }
    }
    let more_than_membership = !words.is_empty();
    if membership {
        words.insert(0, "member access".to_owned());
    }
    (list(&words, 4), more_than_membership)
}
