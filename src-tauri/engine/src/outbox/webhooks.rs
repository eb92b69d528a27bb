//! Webhooks, signed as Standard Webhooks describes.

use std::{
    collections::BTreeMap,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use base64::{Engine as _, engine::general_purpose::STANDARD};
use hmac::{Hmac, Mac};
use reqwest::ClientBuilder;
use rolebook_directory::{
    Approved, Code, Context, Directory, Error, Id, Result, Secret, Tenant, access::Snapshot,
    records::Webhook,
};
use rolebook_operations::{
    Page, Paging, events,
    install::{
        webhooks,
        webhooks::{CreateWebhook, UpdateWebhook, WebhookView},
    },
};
use rolebook_store::{Channel, Delivery, random, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::Sha256;
use url::{Host, Url};

use super::{log, log::DeliveryView};
use crate::{Call, Changed, Engine, SideEffects, accounts::seal, http_client, root_cause};

const SECRET_PREFIX: &str = "whsec_";
const ITEMS_PER_DELIVERY: usize = 500;

/// Whether an address belongs to the open internet. Anything else could reach behind the server's
/// own firewall.
pub fn is_public(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(address) => is_public_v4(address),
        IpAddr::V6(address) => is_public_v6(address),
    }
}

fn is_public_v4(address: Ipv4Addr) -> bool {
    let reserved = matches!(
        address.octets(),
        [0 | 224.., ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [198, 18 | 19, ..]
    );
    !(reserved
        || address.is_loopback()
        || address.is_private()
        || address.is_link_local()
        || address.is_documentation())
}

fn is_public_v6(address: Ipv6Addr) -> bool {
    match address.segments() {
        // NAT64 and 6to4 lead to the IPv4 address within them.
        [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
            is_public_v4(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)))
        }
        [0x2001, 0..0x200 | 0xdb8, ..] => false,
        [first, ..] => first & 0xe000 == 0x2000,
    }
}

fn private_target() -> Error {
    let message = "This address is on this machine or a private network. A superadmin can allow \
                   such targets under Settings (--private-webhook-targets).";
    Error::refused(message).at("url")
}

/// What can be told from the URL alone. Names are resolved, and judged, at each delivery.
pub fn check_target(url: &str, allow_private: bool) -> Result<Url> {
    let url = Url::parse(url.trim())
        .map_err(|cause| Error::invalid("url", format!("This is not a web address: {cause}.")))?;
    let public = match url.host() {
        Some(Host::Ipv4(address)) => is_public(address.into()),
        Some(Host::Ipv6(address)) => is_public(address.into()),
        Some(Host::Domain(name)) => {
            name.trim_end_matches('.').rsplit('.').next() != Some("localhost")
        }
        None => false,
    };
    if public || allow_private {
        Ok(url)
    } else {
        Err(private_target())
    }
}

/// One delivery for each webhook and type of event, with up to 500 items.
pub(super) fn deliveries(cx: Context, approved: &Approved) -> Vec<Delivery> {
    let directory = approved.after();
    let mut listening: Vec<&Tenant> = directory
        .tenants()
        .filter(|tenant| tenant.webhooks.iter().len() > 0)
        .collect();
    listening.sort_by_key(|tenant| tenant.id());
    let mut deliveries = Vec::new();
    for tenant in listening {
        let Some(earlier) = cx.directory.tenant(tenant.id()) else {
            continue;
        };
        let before = Snapshot {
            directory: cx.directory,
            tenant: earlier,
            now: cx.now,
        };
        let after = Snapshot {
            directory,
            tenant,
            now: cx.now,
        };
        let mut by_type: BTreeMap<_, Vec<Value>> = BTreeMap::new();
        for event in events::of(approved.changes(), before, after) {
            by_type
                .entry((event.topic, event.kind))
                .or_default()
                .push(event.item);
        }
        for ((topic, kind), items) in &by_type {
            for webhook in tenant.webhooks.iter() {
                if webhook.paused || !webhook.topics.contains(topic) {
                    continue;
                }
                for batch in items.chunks(ITEMS_PER_DELIVERY) {
                    deliveries.push(delivery_of(after, webhook.id, kind, batch));
                }
            }
        }
    }
    deliveries
}

fn delivery_of(after: Snapshot, webhook: Id, kind: &str, items: &[Value]) -> Delivery {
    let data = json!({
        "organisation": after.tenant.org.slug,
        "revision": after.directory.revision,
        "items": items,
    });
    Delivery {
        channel: Channel::Webhook,
        org_id: Some(after.tenant.id()),
        target: webhook.to_string(),
        subject: kind.to_owned(),
        body: json!({ "type": kind, "timestamp": after.now, "data": data }).to_string(),
        created_at: after.now,
        ..Delivery::default()
    }
}

fn signature(key: &Secret, id: Id, timestamp: i64, body: &str) -> Result<String> {
    let key = STANDARD
        .decode(key.expose().trim_start_matches(SECRET_PREFIX))
        .map_err(Error::internal)?;
    let mac = Hmac::<Sha256>::new_from_slice(&key)
        .map_err(Error::internal)?
        .chain_update(format!("{id}.{timestamp}.{body}"));
    Ok(format!(
        "v1,{}",
        STANDARD.encode(mac.finalize().into_bytes())
    ))
}

pub(super) async fn deliver(engine: &Engine, delivery: &Delivery) -> Result<String> {
    let state = engine.state().await?;
    let Some(webhook) = webhook_of(&state.directory, delivery) else {
        return Err(Error::new(Code::NotFound, "The webhook was deleted."));
    };
    let allow_private = state.directory.settings().private_webhook_targets;
    let url = check_target(&webhook.url, allow_private)?;
    let client = client_for(&url, allow_private).await?;
    let Some(key) = engine.sealed_secret(webhook.id, secret::WEBHOOK).await? else {
        return Err(failed("The webhook has no secret. Give it a new one."));
    };
    let timestamp = engine.now().millis() / 1000;
    let signature = signature(&key, delivery.id, timestamp, &delivery.body)?;
    let request = client
        .build()
        .map_err(Error::internal)?
        .post(url)
        .header("content-type", "application/json")
        .header("webhook-id", delivery.id.to_string())
        .header("webhook-timestamp", timestamp)
        .header("webhook-signature", signature)
        .body(delivery.body.clone());
    let status = match request.send().await {
        Ok(reply) => reply.status(),
        Err(cause) => return Err(failed(format!("No answer: {}", root_cause(&cause)))),
    };
    if status.is_success() {
        Ok(format!("HTTP {status}"))
    } else if status.is_redirection() {
        Err(failed(format!("HTTP {status}; redirects are not followed")))
    } else {
        Err(failed(format!("HTTP {status}")))
    }
}

fn failed(why: impl Into<String>) -> Error {
    Error::new(Code::DependencyFailed, why)
}

fn webhook_of<'d>(directory: &'d Directory, delivery: &Delivery) -> Option<&'d Arc<Webhook>> {
    let tenant = directory.tenant(delivery.org_id?)?;
    tenant.webhooks.get(Id::parse(&delivery.target)?)
}

/// The connection goes to the very addresses that were judged, and through no proxy, so DNS cannot
/// change its mind.
async fn client_for(url: &Url, allow_private: bool) -> Result<ClientBuilder> {
    let client = http_client().no_proxy().timeout(Duration::from_secs(15));
    let Some(name) = url.domain() else {
        return Ok(client);
    };
    let addresses: Vec<SocketAddr> = tokio::net::lookup_host((name, 0))
        .await
        .map_err(|cause| failed(format!("{name} was not found: {cause}")))?
        .collect();
    if !allow_private && !addresses.iter().all(|address| is_public(address.ip())) {
        return Err(private_target());
    }
    Ok(client.resolve_to_addrs(name, &addresses))
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct SavedWebhook {
    #[serde(flatten)]
    webhook: WebhookView,
    /// The signing secret, shown once when it is made.
    secret: Option<String>,
}

/// Makes and stores a signing secret. A dry run makes none.
fn new_secret(call: &Call, side_effects: &mut SideEffects, webhook: Id) -> Result<Option<String>> {
    if call.request.dry_run {
        return Ok(None);
    }
    let text = format!("{SECRET_PREFIX}{}", STANDARD.encode(random::<32>()?));
    let value = Secret::new(text.clone());
    seal(call, side_effects, webhook, secret::WEBHOOK, Some(&value))?;
    Ok(Some(text))
}

pub(crate) async fn create(call: Call, input: CreateWebhook) -> Result<Changed<SavedWebhook>> {
    call.change(|draft, side_effects| {
        let webhook = webhooks::create(draft, &input)?;
        let allow_private = call.directory().settings().private_webhook_targets;
        check_target(&webhook.url, allow_private)?;
        let secret = new_secret(&call, side_effects, webhook.id)?;
        Ok(SavedWebhook { webhook, secret })
    })
    .await
}

pub(crate) async fn update(call: Call, input: UpdateWebhook) -> Result<Changed<SavedWebhook>> {
    call.change(|draft, side_effects| {
        let webhook = webhooks::update(draft, &input)?;
        // A webhook whose private target is no longer allowed can still be paused or edited.
        let allow_private =
            input.url.is_none() || call.directory().settings().private_webhook_targets;
        check_target(&webhook.url, allow_private)?;
        let secret = if input.new_secret {
            new_secret(&call, side_effects, webhook.id)?
        } else {
            None
        };
        Ok(SavedWebhook { webhook, secret })
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ListDeliveries {
    id: Id,
    #[serde(flatten)]
    paging: Paging,
}

pub(crate) async fn list_deliveries(
    call: Call,
    input: ListDeliveries,
) -> Result<Page<DeliveryView>> {
    let webhook = webhooks::find(&call.view()?, input.id)?.id;
    log::page(&call, Some(webhook), None, &input.paging).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn private_targets_need_the_installs_allowance() {
        let private = [
            "127.0.0.1",
            "localhost",
            "app.localhost.",
            "2130706433",
            "0x7f.1",
            "0.0.0.0",
            "10.0.0.8",
            "172.16.0.1",
            "192.168.1.1",
            "169.254.169.254",
            "100.64.0.1",
            "224.0.0.1",
            "255.255.255.255",
            "[::1]",
            "[::]",
            "[fe80::1]",
            "[fd00::1]",
            "[::ffff:10.0.0.1]",
            "[64:ff9b::a00:1]",
            "[2002:7f00:1::]",
        ];
        for host in private {
            let url = format!("http://{host}/hook");
            assert_eq!(
                check_target(&url, false).unwrap_err().code,
                Code::Refused,
                "{host}"
            );
            assert!(check_target(&url, true).is_ok(), "{host}");
        }
        for host in [
            "example.org",
            "93.184.215.14",
            "[2606:2800::1]",
            "[64:ff9b::5db8:d70e]",
        ] {
            assert!(
                check_target(&format!("https://{host}/hook"), false).is_ok(),
                "{host}"
            );
        }
    }
}
