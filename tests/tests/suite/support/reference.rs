//! A naive evaluator, written from the product's rules. It reads the records as plain JSON and
//! shares no code with the directory's own, so the two can be held against each other.

use std::collections::{BTreeSet, HashMap};

use rolebook_directory::{Directory, Time};
use serde_json::{Value, json};

/// The permissions that the evaluator knows besides the registered ones, with their levels.
const BUILTIN_PERMISSIONS: [(&str, Option<&str>); 4] = [
    ("rolebook/project:read", Some("viewer")),
    ("rolebook/project:contribute", Some("editor")),
    ("rolebook/grant:manage", Some("admin")),
    ("rolebook/settings:manage", None),
];

pub struct Reference {
    tables: HashMap<&'static str, Vec<Value>>,
    now: String,
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
        .collect()
}

impl Reference {
    pub fn new(directory: &Directory, now: Time) -> Self {
        let mut tables: HashMap<_, Vec<Value>> = HashMap::new();
        for record in directory.records() {
            tables
                .entry(record.kind().table())
                .or_default()
                .push(json!(record));
        }
        Self {
            tables,
            now: now.to_string(),
        }
    }

    /// One organisation of an install that has several.
    pub fn within(directory: &Directory, org: &Value, now: Time) -> Self {
        let mut reference = Self::new(directory, now);
        for (table, rows) in &mut reference.tables {
            let column = if *table == "organisations" {
                "id"
            } else {
                "org_id"
            };
            rows.retain(|row| row.get(column).is_none_or(|id| id == org));
        }
        reference
    }

    pub fn rows(&self, table: &str) -> &[Value] {
        self.tables.get(table).map_or(&[], Vec::as_slice)
    }

    pub fn row(&self, table: &str, key: &str, value: &Value) -> &Value {
        self.rows(table)
            .iter()
            .find(|row| row[key] == *value)
            .unwrap_or(&Value::Null)
    }

    pub fn permissions(&self) -> Vec<(&str, Option<&str>)> {
        let registered = self
            .rows("permissions")
            .iter()
            .map(|row| (row["name"].as_str().unwrap(), row["level"].as_str()));
        BUILTIN_PERMISSIONS.into_iter().chain(registered).collect()
    }

    /// Where a role can hold: each project's id, and null for the whole organisation.
    pub fn scopes(&self) -> Vec<Value> {
        let mut scopes = Vec::new();
        for project in self.rows("projects") {
            scopes.push(project["id"].clone());
        }
        scopes.push(Value::Null);
        scopes
    }

    pub fn is_active(&self, person: &Value) -> bool {
        let [account, membership] = [
            self.row("people", "id", person),
            self.row("memberships", "person_id", person),
        ];
        let good = |row: &Value| row["status"] == "active" && row["deleted_at"].is_null();
        let has_left = membership["ends_at"]
            .as_str()
            .is_some_and(|end| *end <= *self.now);
        let has_started = membership["starts_at"]
            .as_str()
            .is_none_or(|start| *start <= *self.now);
        let is_member = good(membership)
            && has_started
            && !has_left
            && self.rows("organisations")[0]["suspended"] == false;
        good(account) && (account["superadmin"] == true || is_member)
    }

    /// Every group that a person is in. A rule is applied here, whatever rows it has left.
    pub fn groups_of(&self, person: &Value) -> Vec<&Value> {
        let membership = self.row("memberships", "person_id", person);
        let is_present = !membership.is_null() && membership["deleted_at"].is_null();
        let mut groups = Vec::new();
        for group in self.rows("groups") {
            let conditions = group["conditions"].as_array().unwrap();
            let is_in = if conditions.is_empty() {
                self.rows("group_members")
                    .iter()
                    .any(|row| row["person_id"] == *person && row["group_id"] == group["id"])
            } else {
                is_present
                    && conditions
                        .iter()
                        .all(|condition| self.holds(condition, person, &membership["fields"]))
            };
            if is_in {
                groups.push(&group["id"]);
            }
        }
        while let Some(row) = self.rows("subgroups").iter().find(|row| {
            groups.contains(&&row["subgroup_id"]) && !groups.contains(&&row["group_id"])
        }) {
            groups.push(&row["group_id"]);
        }
        groups
    }

    /// Each role on record with its project, whatever the person's status.
    pub fn holdings(&self, person: &Value) -> Vec<(String, Value)> {
        let groups = self.groups_of(person);
        let live = |grant: &&Value| grant["ends_at"].as_str().is_none_or(|end| *self.now < *end);
        let mut held = Vec::new();
        for grant in self.rows("grants").iter().filter(live) {
            if grant["holder_id"] == *person || groups.contains(&&grant["holder_id"]) {
                let role = grant["role"].as_str().unwrap().to_owned();
                held.push((role, grant["project_id"].clone()));
            }
        }
        for project in self.rows("projects") {
            if project["owner_id"] == *person {
                held.push(("project_admin".to_owned(), project["id"].clone()));
            }
        }
        if self.rows("organisations")[0]["owner_id"] == *person
            || self.row("people", "id", person)["superadmin"] == true
        {
            held.push(("account_admin".to_owned(), Value::Null));
        }
        held
    }

    fn rules(&self, role: &str) -> Vec<Value> {
        let at_levels = |levels: &[Option<&str>]| {
            let allow: Vec<&str> = self
                .permissions()
                .into_iter()
                .filter(|(_, level)| levels.contains(level))
                .map(|(name, _)| name)
                .collect();
            vec![json!({ "allow": allow, "where": [], "hide": [] })]
        };
        match role {
            "account_admin" => at_levels(&[Some("viewer"), Some("editor"), Some("admin"), None]),
            "project_admin" => at_levels(&[Some("viewer"), Some("editor"), Some("admin")]),
            "project_editor" => at_levels(&[Some("viewer"), Some("editor")]),
            "project_viewer" => at_levels(&[Some("viewer")]),
            custom => {
                let role = self.row("roles", "slug", &json!(custom));
                let mut rules = role["rules"].as_array().cloned().unwrap_or_default();
                for parent in strings(&role["inherits"]) {
                    rules.extend(self.rules(parent));
                }
                rules
            }
        }
    }

    fn holds(&self, condition: &Value, person: &Value, record: &Value) -> bool {
        let resolve = |written: &str| match written {
            "${user.handle}" => self.row("people", "id", person)["username"]
                .as_str()
                .map(str::to_owned),
            "${user.region}" => self.row("memberships", "person_id", person)["fields"]["region"]
                .as_str()
                .map(str::to_owned),
            literal => Some(literal.to_owned()),
        };
        let written = condition["value"]
            .as_str()
            .map_or_else(|| strings(&condition["value"]), |one| vec![one]);
        let Some(actual) = record[condition["field"].as_str().unwrap()].as_str() else {
            return false;
        };
        written.into_iter().filter_map(resolve).any(|wanted| {
            match condition["op"].as_str().unwrap() {
                "not_equals" => actual != wanted,
                "contains" => actual.contains(&wanted),
                _ => actual == wanted,
            }
        })
    }

    /// `None` denies; otherwise the hidden fields.
    pub fn decide(
        &self,
        person: &Value,
        permission: &str,
        project: &Value,
        record: &Value,
    ) -> Option<BTreeSet<String>> {
        let archived =
            !project.is_null() && self.row("projects", "id", project)["archived"] == true;
        let mut held = self.holdings(person);
        held.push(("visitor".to_owned(), Value::Null));
        // A field stays hidden only if every rule that allows hides it.
        let mut hidden: Option<BTreeSet<String>> = None;
        for (role, scope) in held {
            let applies =
                (scope.is_null() || scope == *project) && (!archived || role == "account_admin");
            if !applies {
                continue;
            }
            for rule in self.rules(&role) {
                if !self.allows(&rule, person, permission, record) {
                    continue;
                }
                let hides: BTreeSet<String> = strings(&rule["hide"])
                    .into_iter()
                    .map(str::to_owned)
                    .collect();
                hidden = Some(match hidden {
                    Some(so_far) => &so_far & &hides,
                    None => hides,
                });
            }
        }
        if self.is_active(person) { hidden } else { None }
    }

    fn allows(&self, rule: &Value, person: &Value, permission: &str, record: &Value) -> bool {
        strings(&rule["allow"]).contains(&permission)
            && rule["where"]
                .as_array()
                .unwrap()
                .iter()
                .all(|condition| self.holds(condition, person, record))
    }
}
