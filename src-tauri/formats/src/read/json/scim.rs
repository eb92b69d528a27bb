//! SCIM users and groups.

use std::collections::{BTreeSet, HashMap};

use rolebook_directory::Result;
use serde_json::Value;

use super::value::{items, member, text};
use crate::read::table::{Fields, Records, Table};

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
const ENTERPRISE_ATTRIBUTES: [&str; 5] = [
    "employeeNumber",
    "costCenter",
    "organization",
    "division",
    "department",
];

pub fn is_resource(value: &Value) -> bool {
    text(&value["schemas"]).contains("urn:ietf:params:scim")
}

fn is_group(resource: &Value) -> bool {
    text(&resource["schemas"]).contains("2.0:Group")
}

pub fn read(resources: &[Value]) -> Result<Table> {
    let mut groups = Vec::new();
    // From a user's id to the names of the groups that list them.
    let mut groups_of: HashMap<String, Vec<String>> = HashMap::new();
    for group in resources.iter().filter(|resource| is_group(resource)) {
        let name = attribute(group, "displayName");
        for person in items(member(group, "members")) {
            let id = text(&person["value"]);
            groups_of.entry(id).or_default().push(name.clone());
        }
        groups.push(name);
    }
    let mut records = Records::default();
    for (at, user) in resources.iter().enumerate() {
        if !is_group(user) {
            records.push(at + 1, fields_of(user, &groups_of))?;
        }
    }
    Ok(records.into_table("SCIM JSON", groups))
}

fn fields_of(user: &Value, groups_of: &HashMap<String, Vec<String>>) -> Fields {
    let name = member(user, "name");
    let mut display_name = attribute(user, "displayName");
    if display_name.is_empty() {
        display_name = attribute(name, "formatted");
    }
    let mut status = attribute(user, "active").to_ascii_lowercase();
    if status == "false" {
        status = "inactive".to_owned();
    }
    let mut groups = BTreeSet::new();
    for group in items(member(user, "groups")) {
        groups.insert(text(&group["display"]));
    }
    if let Some(listed_in) = groups_of.get(&attribute(user, "id")) {
        groups.extend(listed_in.iter().cloned());
    }
    let roles = items(member(user, "roles"));
    let roles: Vec<String> = roles.iter().map(|role| text(&role["value"])).collect();

    let mut fields = Fields::new();
    for (column, value) in [
        ("email", primary(user, "emails")),
        ("login", attribute(user, "userName")),
        ("display name", display_name),
        ("first name", attribute(name, "givenName")),
        ("last name", attribute(name, "familyName")),
        ("phone", primary(user, "phoneNumbers")),
        ("external id", attribute(user, "externalId")),
        ("status", status),
        ("title", attribute(user, "title")),
        ("groups", Vec::from_iter(groups).join("|")),
        ("roles", roles.join("|")),
    ] {
        fields.push((column.to_owned(), value));
    }
    let enterprise = member(user, ENTERPRISE);
    for column in ENTERPRISE_ATTRIBUTES {
        fields.push((column.to_owned(), attribute(enterprise, column)));
    }
    fields
}

fn attribute(value: &Value, name: &str) -> String {
    text(member(value, name))
}

/// Of a multi-valued attribute, the value that is marked as primary, else the first.
fn primary(user: &Value, name: &str) -> String {
    let all = items(member(user, name));
    let marked = all
        .iter()
        .find(|item| text(&item["primary"]).eq_ignore_ascii_case("true"));
    match marked.or(all.first()) {
        Some(item) => text(&item["value"]),
        None => String::new(),
    }
}
