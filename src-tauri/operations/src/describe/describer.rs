//! The names that a description uses, as far as its viewer may know them.

use foldhash::HashMap;
use rolebook_directory::{
    Id, OrgId, ProjectId, Time, TypedId, View,
    records::{HolderKind, Record},
};

/// The name that a record gives to its own id.
pub fn name_of(record: &Record) -> Option<(Id, String)> {
    let name = match record {
        Record::Person(person) => person.label(),
        Record::Organisation(org) => &org.name,
        Record::Bot(bot) => &bot.name,
        Record::Group(group) => &group.name,
        Record::Project(project) => &project.name,
        Record::Review(review) => &review.name,
        Record::Source(source) => &source.name,
        _ => return None,
    };
    Some((record.key().1, name.to_owned()))
}

/// Puts changes into words for one viewer.
pub struct ChangeDescriber<'v, 'a> {
    view: Option<&'v View<'a>>,
    /// Names of things that the view does not have: not made yet, or gone.
    names: HashMap<Id, String>,
}

impl<'v, 'a> ChangeDescriber<'v, 'a> {
    /// Without a view, only names that were learnt are known.
    pub fn new(view: Option<&'v View<'a>>) -> Self {
        Self {
            view,
            names: HashMap::default(),
        }
    }

    pub fn learn(&mut self, record: &Record) {
        self.names.extend(name_of(record));
    }

    pub fn learn_name(&mut self, id: Id, name: String) {
        self.names.insert(id, name);
    }

    pub fn knows(&self, id: Id) -> bool {
        self.names.contains_key(&id) || self.view.is_some_and(|view| view.label(id).is_some())
    }

    pub fn name(&self, id: impl Into<Id>) -> String {
        let id = id.into();
        if let Some(view) = self.view
            && let Some(name) = name_in_view(view, id)
        {
            return name;
        }
        match self.names.get(&id) {
            Some(name) => name.clone(),
            None => "(removed)".to_owned(),
        }
    }

    pub(super) fn role(&self, slug: &str) -> String {
        self.view
            .map_or(slug, |view| view.tenant.catalogue().role_name(slug))
            .to_owned()
    }

    pub(super) fn readable(&self, time: Time) -> String {
        match self.view {
            Some(view) => view.readable(time),
            None => time.readable_in_utc(),
        }
    }

    pub(super) fn project_word(&self) -> &'static str {
        self.view
            .map_or("project", |view| view.tenant.project_word())
    }

    pub(super) fn role_in_scope(&self, role: &str, project: Option<ProjectId>) -> String {
        let role = self.role(role);
        match project {
            Some(id) => format!("{role} on {}", self.name(id)),
            None => format!("{role} on the whole organisation"),
        }
    }

    pub(super) fn holder(&self, kind: HolderKind, id: Id) -> String {
        match kind {
            HolderKind::Person => self.name(id),
            other => format!("the {} {}", other.word(), self.name(id)),
        }
    }
}

fn name_in_view(view: &View, id: Id) -> Option<String> {
    if let Some(label) = view.label(id) {
        return Some(label);
    }
    if let Some(review) = view.tenant.reviews.get(id) {
        return Some(review.name.to_string());
    }
    let tenant = view.directory.tenant(OrgId::from_id(id))?;
    Some(tenant.org.name.to_string())
}
