//! The schemas list the attributes that Rolebook keeps; others are accepted and dropped.

use serde_json::{Value, json};

pub const USER: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
pub const GROUP: &str = "urn:ietf:params:scim:schemas:core:2.0:Group";
pub const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

pub fn schemas(base: &str) -> Vec<Value> {
    vec![
        schema(USER, "User", user_attributes(), base),
        schema(GROUP, "Group", group_attributes(), base),
        schema(ENTERPRISE, "EnterpriseUser", enterprise_attributes(), base),
    ]
}

fn schema(id: &str, name: &str, attributes: Vec<Value>, base: &str) -> Value {
    json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:Schema"],
        "id": id,
        "name": name,
        "description": name,
        "attributes": attributes,
        "meta": { "resourceType": "Schema", "location": format!("{base}/Schemas/{id}") },
    })
}

fn user_attributes() -> Vec<Value> {
    let mut group = reference(&["Group"], "readOnly");
    group.push(attribute(
        "type",
        json!({ "canonicalValues": ["direct", "indirect"], "mutability": "readOnly" }),
    ));
    group.push(attribute("display", json!({ "mutability": "readOnly" })));
    vec![
        unique("userName"),
        complex(
            "name",
            &["formatted", "givenName", "familyName"].map(string),
        ),
        string("displayName"),
        string("title"),
        attribute("active", json!({ "type": "boolean" })),
        work_list("emails"),
        work_list("phoneNumbers"),
        list("groups", "readOnly", &group),
    ]
}

fn group_attributes() -> Vec<Value> {
    let mut member = reference(&["User", "Group"], "immutable");
    member.push(attribute(
        "type",
        json!({ "canonicalValues": ["User", "Group"], "mutability": "immutable" }),
    ));
    vec![unique("displayName"), list("members", "readWrite", &member)]
}

fn enterprise_attributes() -> Vec<Value> {
    vec![
        string("employeeNumber"),
        string("costCenter"),
        string("organization"),
        string("division"),
        string("department"),
        complex("manager", &[string("value")]),
    ]
}

/// An optional, writable string.
fn string(name: &str) -> Value {
    json!({
        "name": name,
        "type": "string",
        "multiValued": false,
        "required": false,
        "caseExact": false,
        "mutability": "readWrite",
        "returned": "default",
        "uniqueness": "none",
    })
}

/// Like [`string`], except for the `differences`.
fn attribute(name: &str, differences: Value) -> Value {
    let mut attribute = string(name);
    if let Value::Object(differences) = differences {
        for (key, value) in differences {
            attribute[key] = value;
        }
    }
    attribute
}

fn unique(name: &str) -> Value {
    attribute(name, json!({ "required": true, "uniqueness": "server" }))
}

fn complex(name: &str, parts: &[Value]) -> Value {
    attribute(name, json!({ "type": "complex", "subAttributes": parts }))
}

fn list(name: &str, mutability: &str, parts: &[Value]) -> Value {
    let mut list = complex(name, parts);
    list["multiValued"] = true.into();
    list["mutability"] = mutability.into();
    list
}

/// A list of which Rolebook keeps one item, as the one for work.
fn work_list(name: &str) -> Value {
    let kind = attribute("type", json!({ "canonicalValues": ["work"] }));
    list(name, "readWrite", &[string("value"), kind])
}

/// The sub-attributes that point at another resource.
fn reference(kinds: &[&str], mutability: &str) -> Vec<Value> {
    let link = json!({ "type": "reference", "referenceTypes": kinds, "mutability": mutability });
    vec![
        attribute("value", json!({ "mutability": mutability })),
        attribute("$ref", link),
    ]
}
