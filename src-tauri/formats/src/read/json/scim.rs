//! SCIM users and groups.

use std::collections::{BTreeSet, HashMap};

use rolebook_directory::Result;
use serde_json::Value;

use super::value::{items, member, text};
use crate::read::table::{Records, Table};

pub fn read(resources: &[Value]) -> Result<Table> {
    let is_group = |resource: &&Value| text(&resource["schemas"]).contains("2.0:Group");
    let mut groups_of: HashMap<String, Vec<String>> = HashMap::new();
    for group in resources.iter().filter(is_group) {
        for person in items(member(group, "members")) {
            groups_of
                .entry(text(&person["value"]))
                .or_default()
                .push(text(member(group, "displayName")));
        }
    }
    let mut records = Records::default();
    for (at, user) in resources
        .iter()
        .enumerate()
        .filter(|(_, resource)| !is_group(resource))
    {
        let get = |name: &str| text(member(user, name));
        let primary = |name: &str| {
            let all = items(member(user, name));
            all.iter()
                .find(|item| text(&item["primary"]).eq_ignore_ascii_case("true"))
                .or(all.first())
                .map(|item| text(&item["value"]))
                .unwrap_or_default()
        };
        let name = |part: &str| text(member(member(user, "name"), part));
        let listed = items(member(user, "groups"))
            .iter()
            .map(|group| text(&group["display"]));
        let groups: BTreeSet<String> = listed
            .chain(groups_of.get(&get("id")).into_iter().flatten().cloned())
            .collect();
        let status = match get("active").to_ascii_lowercase().as_str() {
            "false" => "inactive".to_owned(),
            other => other.to_owned(),
        };
        let core = [
            ("email", primary("emails")),
            ("login", get("userName")),
            (
                "display name",
                Some(get("displayName"))
                    .filter(|shown| !shown.is_empty())
                    .unwrap_or_else(|| name("formatted")),
            ),
            ("first name", name("givenName")),
            ("last name", name("familyName")),
            ("phone", primary("phoneNumbers")),
            ("external id", get("externalId")),
            ("status", status),
            ("title", get("title")),
            ("groups", Vec::from_iter(groups).join("|")),
            (
                "roles",
                items(member(user, "roles"))
                    .iter()
                    .map(|role| text(&role["value"]))
                    .collect::<Vec<_>>()
                    .join("|"),
            ),
        ];
        let enterprise = member(
            user,
            "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User",
        );
        let extension = [
            "employeeNumber",
            "costCenter",
            "organization",
            "division",
            "department",
        ]
        .map(|name| (name, text(member(enterprise, name))));
        records.push(
            at + 1,
            core.into_iter()
                .chain(extension)
                .map(|(name, value)| (name.to_owned(), value)),
        )?;
    }
    let groups = resources
        .iter()
        .filter(is_group)
        .map(|group| text(member(group, "displayName")));
    Ok(records.into_table("SCIM JSON", groups.collect()))
}
