//! A small directory for unit tests, built from records with no database.

use std::sync::Arc;

use crate::{
    Actor, Approved, Code, Context, Directory, Draft, Error, Id, OrgId, ProjectId, Result, Tenant,
    Time, TypedId, View,
    access::Subject,
    records::{Condition, Operator, *},
};

/// Noon on 15 January 2027.
pub const NOW: Time = Time::from_millis(1_800_014_400_000);

/// The organisation Acme, its owner, and a superadmin who is also a member.
pub struct Acme {
    pub directory: Directory,
    pub org: OrgId,
    pub owner: Id,
    pub root: Id,
    sequence: u128,
}

impl Acme {
    pub fn new() -> Self {
        let nil = Id::default();
        let mut acme = Self {
            directory: Directory::default(),
            org: OrgId::default(),
            owner: nil,
            root: nil,
            sequence: 0,
        };
        acme.org = acme.new_id();
        acme.owner = acme.person("olga");
        acme.root = acme.person("root");
        acme.put(Person {
            superadmin: true,
            ..acme.account(acme.root)
        });
        let (id, owner_id) = (acme.org, acme.owner);
        acme.put(Organisation {
            id,
            slug: "acme".into(),
            name: "Acme".into(),
            owner_id,
            ..Organisation::default()
        });
        acme
    }

    pub fn new_id<T: TypedId>(&mut self) -> T {
        self.sequence += 1;
        T::from_id(Id::new(Time::default(), self.sequence))
    }

    /// Stores a record without asking any guard.
    pub fn put(&mut self, record: impl Into<Record>) {
        self.directory.insert(&record.into());
    }

    pub fn person(&mut self, username: &str) -> Id {
        let id = self.new_id();
        let email = Some(format!("{username}@example.test").into());
        self.put(Person {
            id,
            email,
            username: Some(username.into()),
            ..Person::default()
        });
        self.put(Membership {
            person_id: id,
            org_id: self.org,
            ..Membership::default()
        });
        id
    }

    /// Adds a person who holds one role on the whole organisation.
    pub fn holder_of(&mut self, role: &str) -> Id {
        let id = self.person(&format!("holder{}", self.sequence));
        self.grant(id, role, None);
        id
    }

    /// Another organisation, owned by the superadmin, of which `member` is a member too.
    pub fn second_organisation(&mut self, member: Id) -> OrgId {
        let id = self.new_id();
        self.put(Organisation {
            id,
            slug: "beta".into(),
            name: "Beta".into(),
            owner_id: self.root,
            ..Organisation::default()
        });
        for person_id in [self.root, member] {
            self.put(Membership {
                person_id,
                org_id: id,
                ..Membership::default()
            });
        }
        id
    }

    pub fn project(&mut self, slug: &str) -> ProjectId {
        let (id, org_id, owner_id) = (self.new_id(), self.org, self.owner);
        self.put(Project {
            id,
            org_id,
            slug: slug.into(),
            name: slug.into(),
            owner_id,
            ..Project::default()
        });
        id
    }

    pub fn group(&mut self, name: &str, members: &[Id]) -> Id {
        let (id, org_id) = (self.new_id(), self.org);
        self.put(Group {
            id,
            org_id,
            name: name.into(),
            ..Group::default()
        });
        for person_id in members.iter().copied() {
            self.put(GroupMember {
                person_id,
                group_id: id,
                org_id,
                given_by: Givers::default(),
            });
        }
        id
    }

    /// A group's place in another, not stored yet.
    pub fn subgroup(&self, subgroup_id: Id, group_id: Id) -> Subgroup {
        Subgroup {
            subgroup_id,
            group_id,
            org_id: self.org,
            given_by: Givers::default(),
        }
    }

    /// A rule group that nobody is in yet.
    pub fn rule_group(&mut self, field: &str, value: &str) -> Group {
        let group = Group {
            id: self.new_id(),
            org_id: self.org,
            name: value.into(),
            conditions: vec![equals(field, value)],
            ..Group::default()
        };
        self.put(group.clone());
        group
    }

    /// Their membership with one custom field set, not stored yet.
    pub fn with_field(&self, person: Id, field: &str, value: &str) -> Membership {
        let mut membership = self.membership(person);
        membership.fields.set(field.into(), Some(value.into()));
        membership
    }

    pub fn nest(&mut self, inner: Id, outer: Id) {
        self.put(self.subgroup(inner, outer));
    }

    pub fn bot(&mut self, name: &str) -> Id {
        let (id, org_id) = (self.new_id(), self.org);
        self.put(Bot {
            id,
            org_id,
            name: name.into(),
            ..Bot::default()
        });
        id
    }

    /// A custom role with one rule, which allows these of Rolebook's own permissions, named without
    /// their prefix.
    pub fn role(&mut self, slug: &str, allow: &[&str]) -> Role {
        let allow = allow
            .iter()
            .map(|name| format!("rolebook/{name}"))
            .collect();
        let rules = vec![Rule {
            allow,
            ..Rule::default()
        }];
        let role = Role {
            id: self.new_id(),
            org_id: self.org,
            slug: slug.into(),
            name: slug.into(),
            rules,
            ..Role::default()
        };
        self.put(role.clone());
        role
    }

    /// A grant that is not stored yet.
    pub fn new_grant(&mut self, holder_id: Id, role: &str, project_id: Option<ProjectId>) -> Grant {
        let holder_kind = match (
            self.tenant().groups.get(holder_id),
            self.tenant().bots.get(holder_id),
        ) {
            (Some(_), _) => HolderKind::Group,
            (_, Some(_)) => HolderKind::Bot,
            _ => HolderKind::Person,
        };
        Grant {
            id: self.new_id(),
            org_id: self.org,
            holder_kind,
            holder_id,
            role: role.into(),
            project_id,
            ..Grant::default()
        }
    }

    pub fn grant(&mut self, holder: Id, role: &str, project: Option<ProjectId>) -> Grant {
        let grant = self.new_grant(holder, role, project);
        self.put(grant.clone());
        grant
    }

    /// A key that is not stored yet.
    pub fn new_key(&mut self, holder_id: Id) -> Key {
        Key {
            id: self.new_id(),
            org_id: self.org,
            holder_id,
            ..Key::default()
        }
    }

    /// Stores the key, and gives whoever presents it.
    pub fn bearer_of(&mut self, key: Key) -> Actor {
        self.put(key.clone());
        Actor {
            key: Some(Arc::new(key.clone())),
            ..self.actor(key.holder_id)
        }
    }

    pub fn actor(&self, id: Id) -> Actor {
        Actor::of(&self.directory, id)
    }

    pub fn tenant(&self) -> &Tenant {
        self.directory.tenant(self.org).unwrap()
    }

    pub fn subject(&self, id: Id) -> Subject<'_> {
        self.directory.subject(self.tenant(), id)
    }

    pub fn account(&self, id: Id) -> Person {
        Person::clone(self.directory.person(id).unwrap())
    }

    pub fn membership(&self, id: Id) -> Membership {
        Membership::clone(self.tenant().membership(id).unwrap())
    }

    pub fn cx<'a>(&'a self, actor: &'a Actor) -> Context<'a> {
        Context {
            directory: &self.directory,
            actor,
            org: Some(self.org),
            now: NOW,
        }
    }

    pub fn view<'a>(&'a self, actor: &'a Actor) -> View<'a> {
        self.cx(actor).view().unwrap()
    }

    /// Puts a change before the guards.
    pub fn judge(
        &self,
        actor: &Actor,
        edit: impl FnOnce(&mut Draft) -> Result<()>,
    ) -> Result<Approved> {
        let mut draft = Draft::new(self.cx(actor), 0);
        edit(&mut draft)?;
        draft.approve()
    }

    /// What the guards say to this person or bot storing one record.
    pub fn putting(&self, actor: Id, record: impl Into<Record>) -> Result<Approved> {
        self.judge(&self.actor(actor), |draft| draft.put(record))
    }

    pub fn removing(&self, actor: &Actor, record: impl Into<Record>) -> Result<Approved> {
        self.judge(actor, |draft| {
            draft.remove(record);
            Ok(())
        })
    }
}

pub fn equals(field: &str, value: &str) -> Condition {
    Condition {
        field: field.to_owned(),
        op: Operator::Equals,
        value: value.into(),
    }
}

/// Asserts that the guards turned a change down with this code, and a message that has these words.
#[track_caller]
pub fn assert_refused<T>(outcome: Result<T>, code: Code, words: &str) {
    let Err(Error {
        code: found,
        message,
        ..
    }) = outcome
    else {
        panic!("it went through")
    };
    assert!(
        found == code && message.contains(words),
        "{found:?}: {message}"
    );
}
