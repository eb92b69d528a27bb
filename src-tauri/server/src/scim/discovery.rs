//! The endpoints that describe this service: its configuration, schemas and resource types.

use serde_json::{Value, json};

use super::{
    listing::{MAX_RESULTS, list_response},
    resource::Resource,
    schemas::{ENTERPRISE, USER, schemas},
};

fn resource_type(resource: &Resource, base: &str) -> Value {
    let extensions = if resource.schema == USER {
        json!([{ "schema": ENTERPRISE, "required": false }])
    } else {
        json!([])
    };
    json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:ResourceType"],
        "id": resource.name,
        "name": resource.name,
        "endpoint": format!("/{}", resource.endpoint),
        "schema": resource.schema,
        "schemaExtensions": extensions,
        "meta": {
            "resourceType": "ResourceType",
            "location": format!("{base}/ResourceTypes/{}", resource.name),
        },
    })
}

fn configuration(base: &str) -> Value {
    let off = json!({ "supported": false });
    json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig"],
        "patch": { "supported": true },
        "filter": { "supported": true, "maxResults": MAX_RESULTS },
        "bulk": { "supported": false, "maxOperations": 0, "maxPayloadSize": 0 },
        "changePassword": off, "sort": off, "etag": off,
        "authenticationSchemes": [{
            "type": "oauthbearertoken",
            "name": "Key",
            "description": "A bot's key, as a bearer token",
            "primary": true,
        }],
        "meta": {
            "resourceType": "ServiceProviderConfig",
            "location": format!("{base}/ServiceProviderConfig"),
        },
    })
}

pub fn discover(
    resources: &[Resource],
    endpoint: &str,
    id: Option<&str>,
    base: &str,
) -> Option<Value> {
    let all = match endpoint {
        "ServiceProviderConfig" if id.is_none() => return Some(configuration(base)),
        "Schemas" => schemas(base),
        "ResourceTypes" => resources
            .iter()
            .map(|resource| resource_type(resource, base))
            .collect(),
        _ => return None,
    };
    let total = all.len();
    match id {
        Some(id) => all.into_iter().find(|document| document["id"] == id),
        None => Some(list_response(all, total, 1)),
    }
}
