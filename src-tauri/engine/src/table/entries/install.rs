//! Organisations, settings, mail, SSO providers and webhooks.

use rolebook_operations::{
    install::{organisations, settings, webhooks},
    reconcile::sso,
};

use crate::{
    accounts,
    auth::provenance,
    outbox,
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op("org show", "GET /organisation", "Show this organisation")
            .org_query(organisations::show),
        op(
            "org update",
            "PATCH /organisation",
            "Change this organisation's settings",
        )
        .change(organisations::update),
        op(
            "org transfer: who",
            "POST /organisation/transfer",
            "Transfer ownership",
        )
        .change(organisations::transfer),
        op("org list", "GET /organisations", "List all organisations")
            .install_query(organisations::list),
        op(
            "org create: slug",
            "POST /organisations",
            "Create an organisation",
        )
        .command(provenance::create_organisation),
        op(
            "org suspend: organisation",
            "POST /organisations/{organisation}/suspend",
            "Suspend an organisation",
        )
        .change(organisations::suspend),
        op(
            "org activate: organisation",
            "POST /organisations/{organisation}/activate",
            "Lift an organisation's suspension",
        )
        .change(organisations::activate),
        op(
            "org quotas: organisation",
            "PUT /organisations/{organisation}/quotas",
            "Replace an organisation's quotas",
        )
        .change(organisations::set_quotas),
        op(
            "account list",
            "GET /accounts",
            "List the accounts of all organisations",
        )
        .install_query(organisations::accounts),
        op(
            "account update: who",
            "PATCH /accounts/{who}",
            "Suspend an account everywhere, or set its superadmin flag",
        )
        .change(organisations::update_account),
        op(
            "account join: who organisation",
            "POST /accounts/{who}/join",
            "Add an account to an organisation",
        )
        .command(provenance::join),
        op(
            "settings show",
            "GET /settings",
            "Show the install's settings",
        )
        .install_query(settings::show),
        op(
            "settings update",
            "PATCH /settings",
            "Change the public URL, mail, sign-up or the webhook allowance",
        )
        .command(accounts::update_settings),
        op("mail test: to", "POST /mail/test", "Send a test mail").command(outbox::mail::test),
        op(
            "mail list",
            "GET /mail",
            "List mail that is waiting, sent or failed",
        )
        .query(outbox::mail::list),
        op("provider list", "GET /providers", "List the SSO providers").install_query(sso::list),
        op(
            "provider save: slug",
            "PUT /providers",
            "Add or change an SSO provider",
        )
        .command(accounts::save_provider),
        op(
            "provider delete: provider",
            "DELETE /providers/{provider}",
            "Remove an SSO provider",
        )
        .change(sso::delete),
        op("webhook list", "GET /webhooks", "List webhooks").org_query(webhooks::list),
        op(
            "webhook create: url",
            "POST /webhooks",
            "Add a webhook; its secret is shown once",
        )
        .command(outbox::webhooks::create),
        op(
            "webhook update: id",
            "PATCH /webhooks/{id}",
            "Change or pause a webhook, or replace its secret",
        )
        .command(outbox::webhooks::update),
        op(
            "webhook delete: id",
            "DELETE /webhooks/{id}",
            "Remove a webhook",
        )
        .change(webhooks::delete),
        op(
            "webhook deliveries: id",
            "GET /webhooks/{id}/deliveries",
            "Show a webhook's delivery log",
        )
        .query(outbox::webhooks::list_deliveries),
        op(
            "delivery retry: id",
            "POST /deliveries/{id}/retry",
            "Try a mail or webhook delivery again now",
        )
        .command(outbox::log::retry),
    ]
}
