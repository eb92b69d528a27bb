//! Webhooks, signed as Standard Webhooks describes.

use std::{
    collections::{BTreeMap, BTreeSet},
    net::{IpAddr, Ipv4Addr, SocketAddr},
    time::Duration,
};

use base64::{Engine as _, engine::general_purpose::STANDARD};
use hmac::{Hmac, Mac};
use rolebook_directory::{Approved, Code, Context, Error, Id, Result, Secret, access::Snapshot};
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
        IpAddr::V4(v4) => {
            let reserved = matches!(
                v4.octets(),
                [0 | 224.., ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [198, 18 | 19, ..]
            );
            !(reserved
                || v4.is_loopback()
                || v4.is_private()
                || v4.is_link_local()
                || v4.is_documentation())
        }
        IpAddr::V6(v6) => {
            let embedded = |high: u16, low: u16| {
                is_public(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)).into())
            };
            match v6.segments() {
                // NAT64 and 6to4 lead to the IPv4 address within them.
                [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
                    embedded(high, low)
                }
                [0x2001, 0..0x200 | 0xdb8, ..] => false,
                [first, ..] => first & 0xe000 == 0x2000,
            }
        }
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
    let mut deliveries = Vec::new();
    let listening: BTreeSet<Id> = approved
        .after()
        .tenants()
        .filter(|tenant| tenant.webhooks.iter().len() > 0)
        .map(|tenant| tenant.id())
        .collect();
    for (was, is) in listening
        .into_iter()
        .filter_map(|org| cx.directory.tenant(org).zip(approved.after().tenant(org)))
    {
        let (before, after) = (
            Snapshot {
                directory: cx.directory,
                tenant: was,
                now: cx.now,
            },
            Snapshot {
                directory: approved.after(),
                tenant: is,
                now: cx.now,
            },
        );
        let mut by_type: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for event in events::of(approved.changes(), before, after) {
            by_type
                .entry((event.topic, event.kind))
                .or_default()
                .push(event.item);
        }
        for ((topic, kind), items) in &by_type {
            for (webhook, items) in is
                .webhooks
                .iter()
                .filter(|hook| !hook.paused && hook.topics.contains(topic))
                .flat_map(|hook| {
                    items
                        .chunks(ITEMS_PER_DELIVERY)
                        .map(move |items| (hook, items))
                })
            {
                let data = serde_json::json!({ "organisation": is.org.slug, "revision": approved.after().revision, "items": items });
                let body = serde_json::json!({ "type": kind, "timestamp": cx.now, "data": data })
                    .to_string();
                let (org_id, target, subject) =
                    (Some(is.id()), webhook.id.to_string(), kind.clone());
                deliveries.push(Delivery {
                    channel: Channel::Webhook,
                    org_id,
                    target,
                    subject,
                    body,
                    created_at: cx.now,
                    ..Delivery::default()
                });
            }
        }
    }
    deliveries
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
    let failed = |why: String| Error::new(Code::DependencyFailed, why);
    let state = engine.state().await?;
    let webhook = delivery.org_id.and_then(|org| {
        state
            .directory
            .tenant(org)?
            .webhooks
            .get(Id::parse(&delivery.target)?)
    });
    let webhook = webhook.ok_or_else(|| Error::new(Code::NotFound, "The webhook was deleted."))?;
    let allow_private = state.directory.settings().private_webhook_targets;
    let url = check_target(&webhook.url, allow_private)?;
    // The connection goes to the very addresses that were judged, and through no proxy, so DNS
    // cannot change its mind.
    let mut client = http_client().no_proxy().timeout(Duration::from_secs(15));
    if let Some(name) = url.domain() {
        let addresses: Vec<SocketAddr> = tokio::net::lookup_host((name, 0))
            .await
            .map_err(|cause| failed(format!("{name} was not found: {cause}")))?
            .collect();
        if !allow_private && !addresses.iter().all(|address| is_public(address.ip())) {
            return Err(private_target());
        }
        client = client.resolve_to_addrs(name, &addresses);
    }
    let key = engine
        .sealed_secret(webhook.id, secret::WEBHOOK)
        .await?
        .ok_or_else(|| failed("The webhook has no secret. Give it a new one.".to_owned()))?;
    let timestamp = engine.now().millis() / 1000;
    let request = client
        .build()
        .map_err(Error::internal)?
        .post(url)
        .header("content-type", "application/json")
        .header("webhook-id", delivery.id.to_string());
    let request = request.header("webhook-timestamp", timestamp).header(
        "webhook-signature",
        signature(&key, delivery.id, timestamp, &delivery.body)?,
    );
    match request
        .body(delivery.body.clone())
        .send()
        .await
        .map_err(|cause| failed(format!("No answer: {}", root_cause(&cause))))?
        .status()
    {
        status if status.is_success() => Ok(format!("HTTP {status}")),
        status if status.is_redirection() => {
            Err(failed(format!("HTTP {status}; redirects are not followed")))
        }
        status => Err(failed(format!("HTTP {status}"))),
    }
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct SavedWebhook {
    #[serde(flatten)]
    webhook: WebhookView,
    /// The signing secret, shown once when it is made.
    secret: Option<String>,
}

fn saved(
    call: &Call,
    side_effects: &mut SideEffects,
    webhook: WebhookView,
    url_changed: bool,
    new_secret: bool,
) -> Result<SavedWebhook> {
    check_target(
        &webhook.url,
        !url_changed || call.directory().settings().private_webhook_targets,
    )?;
    let fresh = (new_secret && !call.request.dry_run)
        .then(|| random::<32>().map(|key| format!("{SECRET_PREFIX}{}", STANDARD.encode(key))))
        .transpose()?;
    seal(
        call,
        side_effects,
        webhook.id,
        secret::WEBHOOK,
        fresh.clone().map(Secret::new).as_ref(),
    )?;
    Ok(SavedWebhook {
        webhook,
        secret: fresh,
    })
}

pub(crate) async fn create(call: Call, input: CreateWebhook) -> Result<Changed<SavedWebhook>> {
    call.change(|draft, side_effects| {
        saved(
            &call,
            side_effects,
            webhooks::create(draft, &input)?,
            true,
            true,
        )
    })
    .await
}

pub(crate) async fn update(call: Call, input: UpdateWebhook) -> Result<Changed<SavedWebhook>> {
    call.change(|draft, side_effects| {
        saved(
            &call,
            side_effects,
            webhooks::update(draft, &input)?,
            input.url.is_some(),
            input.new_secret,
        )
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
    log::page(
        &call,
        Some(webhooks::find(&call.view()?, input.id)?.id),
        None,
        &input.paging,
    )
    .await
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
