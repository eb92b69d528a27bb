use std::cmp::Reverse;

use foldhash::HashSet;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    Id, Ref, View,
    access::{Own, Shift},
    records::Level,
    text::{count, list},
};

const MOST_LINES: usize = 200;
const MOST_NAMED: usize = 10;

/// Who gains and loses which permissions where, net of what they hold another way.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Effect {
    /// How many people and bots gain or lose anything.
    pub people: usize,
    /// Losses first, then the lines that concern most people; 200 at most.
    pub lines: Vec<EffectLine>,
    /// How many further lines there are.
    pub more: usize,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct EffectLine {
    /// False for a loss.
    pub gains: bool,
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
    /// What the actor may see of `shifts`, who sees a person or project if either view does.
    pub fn of(mut shifts: Vec<Shift>, before: &View, after: &View) -> Self {
        let views = [after, before];
        if !before.is_admin() {
            for shift in &mut shifts {
                shift.who.retain(|id| views.iter().any(|view| view.sees_holder(*id)));
                shift.except.retain(|id| views.iter().any(|view| view.sees_place(Some(*id))));
            }
            shifts.retain(|shift| !shift.who.is_empty() && views.iter().any(|view| view.sees_place(shift.project)));
        }
        shifts.sort_by_key(|shift| (shift.gains, Reverse(shift.who.len())));
        let people = shifts.iter().flat_map(|shift| &shift.who).collect::<HashSet<_>>().len();
        let more = shifts.len().saturating_sub(MOST_LINES);
        let reference = |id: &Id| {
            let name = views.iter().find_map(|view| view.label(*id));
            Ref { id: *id, name: name.unwrap_or_else(|| "Anyone not signed in".to_owned()) }
        };
        let line = |shift: &Shift| {
            let who: Vec<Ref> = shift.who.iter().take(MOST_NAMED).map(reference).collect();
            let project = shift.project.as_ref().map(reference);
            let except: Vec<Ref> = shift.except.iter().map(reference).collect();
            let names = |partial_only: bool| {
                shift
                    .permissions
                    .iter()
                    .filter(|(_, partial)| *partial || !partial_only)
                    .map(|(name, _)| name.to_string())
                    .collect()
            };
            let subject = match &who[..] {
                [one] => format!("{} {}", one.name, if shift.gains { "gains" } else { "loses" }),
                _ => format!(
                    "{} {}",
                    count(shift.who.len(), "person", "people"),
                    if shift.gains { "gain" } else { "lose" }
                ),
            };
            let (what, concerns_projects) = in_words(shift, if shift.gains { after } else { before });
            let place = match (&project, except.iter().map(|project| &project.name).collect::<Vec<_>>()) {
                (Some(project), _) => format!(" on {}", project.name),
                (None, except) if !except.is_empty() => format!(" everywhere but {}", list(&except, 3)),
                (None, _) if concerns_projects => " everywhere".to_owned(),
                (None, _) => String::new(),
            };
            let sentence = format!("{subject} {what}{place}.");
            EffectLine {
                gains: shift.gains,
                sentence,
                count: shift.who.len(),
                who,
                project,
                except,
                permissions: names(false),
                partial: names(true),
            }
        };
        Self { people, lines: shifts.iter().take(MOST_LINES).map(line).collect(), more }
    }
}

/// "view and edit", "full access", or the permissions by name; and whether that is more than membership.
fn in_words(shift: &Shift, view: &View) -> (String, bool) {
    let catalogue = view.tenant.catalogue();
    let whole = |own: Own| shift.permissions.iter().any(|(name, partial)| name == own.name() && !partial);
    if whole(Own::SettingsManage) {
        return ("full access".to_owned(), false);
    }
    let levels = [
        (Own::ProjectRead, Level::Viewer, "view"),
        (Own::ProjectContribute, Level::Editor, "edit"),
        (Own::ProjectUpdate, Level::Admin, "admin"),
    ];
    let levels: Vec<_> = levels.into_iter().filter(|(own, ..)| whole(*own)).collect();
    let mut words: Vec<String> = levels.iter().map(|(.., word)| (*word).to_owned()).collect();
    let membership = whole(Own::AccountManage);
    for (name, partial) in &shift.permissions {
        let index = catalogue.permission(name);
        let level = index.and_then(|at| catalogue.permissions[at].level);
        let everyones = membership
            && index.is_some_and(|at| catalogue.roles.iter().any(|role| role.is_implicit() && role.mentions(at)));
        if !everyones && !levels.iter().any(|(_, named, _)| Some(*named) == level) {
            words.push(if *partial { format!("{name} (in part)") } else { name.to_string() });
        }
    }
    let more_than_membership = !words.is_empty();
    if membership {
        words.insert(0, "member access".to_owned());
    }
    (list(&words, 4), more_than_membership)
}
