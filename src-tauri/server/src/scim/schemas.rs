//! Discovery. The schemas list the attributes that Rolebook keeps; others are accepted and dropped.

use serde_json::{Value, json};

use super::{
    RESOURCES,
    listing::{MAX_RESULTS, list_response},
};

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

fn schemas(base: &str) -> Vec<Value> {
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

fn resource_types(base: &str) -> Vec<Value> {
    let describe = |resource: &super::Resource| {
        let extensions = if resource.schema == USER {
            json!([{ "schema": ENTERPRISE, "required": false }])
        } else {
            json!([])
        };
        json!({
            "schemas": ["urn:ietf:params:scim:schemas:core:2.0:ResourceType"],
            "id": resource.name, "name": resource.name, "endpoint": format!("/{}", resource.endpoint), "schema": resource.schema,
            "schemaExtensions": extensions,
            "meta": { "resourceType": "ResourceType", "location": format!("{base}/ResourceTypes/{}", resource.name) },
        })
    };
    RESOURCES.iter().map(describe).collect()
}

fn configuration(base: &str) -> Value {
    let off = json!({ "supported": false });
    json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig"],
        "patch": { "supported": true },
        "filter": { "supported": true, "maxResults": MAX_RESULTS },
        "bulk": { "supported": false, "maxOperations": 0, "maxPayloadSize": 0 },
        "changePassword": off, "sort": off, "etag": off,
        "authenticationSchemes": [{ "type": "oauthbearertoken", "name": "Key", "description": "A bot's key, as a bearer token", "primary": true }],
        "meta": { "resourceType": "ServiceProviderConfig", "location": format!("{base}/ServiceProviderConfig") },
    })
}

pub fn discover(endpoint: &str, id: Option<&str>, base: &str) -> Option<Value> {
    let all = match endpoint {
        "ServiceProviderConfig" if id.is_none() => return Some(configuration(base)),
        "Schemas" => schemas(base),
        "ResourceTypes" => resource_types(base),
        _ => return None,
    };
    let total = all.len();
    match id {
        Some(id) => all.into_iter().find(|document| document["id"] == id),
        None => Some(list_response(all, total, 1)),
    }
}
