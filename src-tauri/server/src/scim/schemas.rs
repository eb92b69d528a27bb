//! The schemas list the attributes that Rolebook keeps; others are accepted and dropped.

use serde_json::{Value, json};

pub const USER: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
pub const GROUP: &str = "urn:ietf:params:scim:schemas:core:2.0:Group";
pub const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

/// An optional, writable string, unless `differences` say otherwise.
fn attribute(name: &str, differences: Value) -> Value {
    let mut attribute = json!({
        "name": name, "type": "string", "multiValued": false, "required": false, "caseExact": false,
        "mutability": "readWrite", "returned": "default", "uniqueness": "none",
    });
    differences
        .as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, value)| attribute[key] = value.clone());
    attribute
}

fn strings<const N: usize>(names: [&str; N]) -> Vec<Value> {
    names
        .into_iter()
        .map(|name| attribute(name, json!({})))
        .collect()
}

pub fn schemas(base: &str) -> Vec<Value> {
    let complex = |name, parts: Vec<Value>| {
        attribute(name, json!({ "type": "complex", "subAttributes": parts }))
    };
    let list = |name, mutability: &str, parts: Vec<Value>| {
        attribute(
            name,
            json!({ "type": "complex", "multiValued": true, "mutability": mutability, "subAttributes": parts }),
        )
    };
    let one_kept = |name| {
        let parts = vec![
            attribute("value", json!({})),
            attribute("type", json!({ "canonicalValues": ["work"] })),
        ];
        list(name, "readWrite", parts)
    };
    let reference = |kind: &str, mutability: &str| {
        let link = attribute(
            "$ref",
            json!({ "type": "reference", "referenceTypes": [kind], "mutability": mutability }),
        );
        vec![
            attribute("value", json!({ "mutability": mutability })),
            link,
        ]
    };
    let unique = |name| attribute(name, json!({ "required": true, "uniqueness": "server" }));
    let user = [
        vec![
            unique("userName"),
            complex("name", strings(["formatted", "givenName", "familyName"])),
        ],
        strings(["displayName", "title"]),
        vec![
            attribute("active", json!({ "type": "boolean" })),
            one_kept("emails"),
            one_kept("phoneNumbers"),
        ],
        vec![list(
            "groups",
            "readOnly",
            [
                reference("Group", "readOnly"),
                vec![attribute("display", json!({ "mutability": "readOnly" }))],
            ]
            .concat(),
        )],
    ];
    let member_type = attribute(
        "type",
        json!({ "canonicalValues": ["User"], "mutability": "immutable" }),
    );
    let group = vec![
        unique("displayName"),
        list(
            "members",
            "readWrite",
            [reference("User", "immutable"), vec![member_type]].concat(),
        ),
    ];
    let enterprise = [
        strings([
            "employeeNumber",
            "costCenter",
            "organization",
            "division",
            "department",
        ]),
        vec![complex("manager", strings(["value"]))],
    ];
    let schema = |(id, name, attributes): (&str, &str, Vec<Value>)| {
        let meta = json!({ "resourceType": "Schema", "location": format!("{base}/Schemas/{id}") });
        json!({ "schemas": ["urn:ietf:params:scim:schemas:core:2.0:Schema"], "id": id, "name": name, "description": name, "attributes": attributes, "meta": meta })
    };
    [
        (USER, "User", user.concat()),
        (GROUP, "Group", group),
        (ENTERPRISE, "EnterpriseUser", enterprise.concat()),
    ]
    .map(schema)
    .into()
}
