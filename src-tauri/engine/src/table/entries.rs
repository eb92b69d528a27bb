//! Every operation, once. Its name, route and fields are public and keep working in every later
//! release.

use rolebook_operations::{access::*, install::*, oversight::*, people::*, reconcile::*};

use super::{builder::op, operation::Operation};
use crate::{
    accounts,
    auth::{
        devices, email_change, info, inspect, inviting, oidc, password_reset, passwords,
        provenance, sign_in, sign_up, totp,
    },
    backup, erasure, files, history, outbox,
};

pub(super) fn all() -> Vec<Operation> {
    vec![
        op(
            "init",
            "",
            "Start a directory, with its organisation and owner",
        )
        .command(accounts::init)
        .before_init(),
        op(
            "recover: who",
            "",
            "Get a locked-out person back in: a new password, active, two-factor off",
        )
        .command(accounts::recover),
        op(
            "info",
            "GET /info",
            "Say what this Rolebook is and how one can sign in",
        )
        .query(info::info)
        .public()
        .before_init(),
        op(
            "auth login: login",
            "POST /auth/login",
            "Sign in with a password, for a token",
        )
        .query(sign_in::login)
        .public()
        .without_dry_run(),
        op("auth logout", "POST /auth/logout", "End this sign-in")
            .command(devices::logout)
            .own_account(),
        op("auth strength", "POST /auth/strength", "Judge a password")
            .query(passwords::judge_password)
            .public()
            .before_init(),
        op(
            "auth inspect",
            "POST /auth/inspect",
            "Say what a code is for, without using it up",
        )
        .query(inspect::inspect)
        .public(),
        op(
            "auth forgot: login",
            "POST /auth/forgot",
            "Mail a password reset, if there is such an account",
        )
        .query(password_reset::forgot_password)
        .public()
        .without_dry_run(),
        op(
            "auth reset",
            "POST /auth/reset",
            "Choose a new password with a reset code",
        )
        .command(password_reset::reset_password)
        .public(),
        op(
            "auth sign-up: email",
            "POST /auth/sign-up",
            "Ask to join; a code goes to the address",
        )
        .query(sign_up::sign_up)
        .public()
        .without_dry_run(),
        op(
            "auth confirm-sign-up",
            "POST /auth/sign-up/confirm",
            "Finish signing up",
        )
        .command(sign_up::confirm_sign_up)
        .public(),
        op(
            "auth confirm-email",
            "POST /auth/email/confirm",
            "Confirm a new address",
        )
        .command(email_change::confirm_email)
        .public(),
        op(
            "sso start: provider",
            "POST /auth/sso/start",
            "Begin signing in through a provider",
        )
        .query(oidc::start)
        .public()
        .without_dry_run(),
        op(
            "sso finish",
            "POST /auth/sso/finish",
            "Finish signing in through a provider, for a token",
        )
        .query(oidc::finish)
        .public()
        .without_dry_run(),
        op(
            "me",
            "GET /me",
            "Show who is calling and what is open to them",
        )
        .install_query(account::me)
        .own_account(),
        op("my update", "PATCH /me", "Change your name or phone")
            .change(account::update)
            .own_account(),
        op(
            "my email: email",
            "POST /me/email",
            "Change your address, once the new one is confirmed",
        )
        .command(email_change::change_email)
        .own_account(),
        op(
            "my password",
            "POST /me/password",
            "Change your password, which ends your other sign-ins",
        )
        .command(accounts::change_own_password)
        .own_account(),
        op("my delete", "POST /me/delete", "Delete your account")
            .command(accounts::delete_own_account)
            .own_account(),
        op("my devices", "GET /me/devices", "List your sign-ins")
            .query(devices::devices)
            .own_account(),
        op(
            "my sign-out: id",
            "DELETE /me/devices/{id}",
            "End one of your sign-ins",
        )
        .command(devices::sign_out_device)
        .own_account(),
        op("my profile", "GET /me/profile", "Show your public profile")
            .install_query(account::profile)
            .own_account(),
        op(
            "my set-profile",
            "PUT /me/profile",
            "Replace your public profile",
        )
        .change(account::save_profile)
        .own_account(),
        op(
            "two-factor set-up",
            "POST /me/two-factor/set-up",
            "Get a secret for an authenticator app",
        )
        .query(totp::set_up)
        .own_account(),
        op(
            "two-factor enable: code",
            "POST /me/two-factor/enable",
            "Turn two-factor sign-in on, or move it to a new app; this ends your other sign-ins",
        )
        .command(totp::enable)
        .own_account(),
        op(
            "two-factor disable",
            "POST /me/two-factor/disable",
            "Turn two-factor sign-in off",
        )
        .command(totp::disable)
        .own_account(),
        op(
            "two-factor recovery-codes",
            "POST /me/two-factor/recovery-codes",
            "Replace your recovery codes",
        )
        .command(totp::replace_recovery_codes)
        .own_account(),
        op(
            "overview",
            "GET /overview",
            "Show figures, findings and changes over time",
        )
        .query(crate::overview::show),
        op(
            "search: text",
            "GET /search",
            "Find people, groups, bots, projects and roles",
        )
        .org_query(search::search),
        op("user list", "GET /users", "List people").org_query(listing::list),
        op(
            "user show: who",
            "GET /users/{who}",
            "Show a person and their access",
        )
        .org_query(person::show),
        op("user create", "POST /users", "Add a person").command(accounts::create_person),
        op("user update: who", "PATCH /users/{who}", "Edit a person").change(person::update),
        op(
            "user suspend: who",
            "POST /users/{who}/suspend",
            "Block a person for now",
        )
        .change(life_cycle::suspend),
        op(
            "user activate: who",
            "POST /users/{who}/activate",
            "Let a person in",
        )
        .change(life_cycle::activate),
        op(
            "user deactivate: who",
            "POST /users/{who}/deactivate",
            "Mark a person as having left",
        )
        .change(life_cycle::deactivate),
        op(
            "user delete: who",
            "DELETE /users/{who}",
            "Delete a person; they can be restored",
        )
        .change(life_cycle::delete),
        op(
            "user restore: who",
            "POST /users/{who}/restore",
            "Bring a deleted person back",
        )
        .change(life_cycle::restore),
        op(
            "user erase: who",
            "POST /users/{who}/erase",
            "Erase for good the data of a person who was deleted, or removed by an undo",
        )
        .command(erasure::erase_person),
        op(
            "user promote: who",
            "POST /users/{who}/promote",
            "Make a person a superadmin",
        )
        .change(life_cycle::promote),
        op(
            "user demote: who",
            "POST /users/{who}/demote",
            "Take the superadmin flag from a person",
        )
        .change(life_cycle::demote),
        op(
            "user bulk: action people",
            "POST /bulk/users",
            "Change the status of many people at once",
        )
        .change(life_cycle::bulk),
        op(
            "user set-password: who",
            "POST /users/{who}/password",
            "Set a person's password",
        )
        .command(accounts::set_password),
        op(
            "user reset-link: who",
            "POST /users/{who}/reset-link",
            "Make a link with which a person chooses a new password",
        )
        .command(password_reset::reset_link),
        op(
            "user reset-two-factor: who",
            "POST /users/{who}/reset-two-factor",
            "Turn a person's two-factor sign-in off",
        )
        .change(person::reset_two_factor),
        op(
            "user inventory: who",
            "GET /users/{who}/inventory",
            "Show all that a person holds and owns",
        )
        .org_query(offboarding::inventory),
        op(
            "user offboard: who",
            "POST /users/{who}/offboard",
            "See a person off, now or on a date",
        )
        .change(offboarding::offboard),
        op(
            "user cancel-offboarding: who",
            "DELETE /users/{who}/offboard",
            "Cancel a scheduled offboarding",
        )
        .change(offboarding::cancel),
        op(
            "user fields",
            "GET /user-fields",
            "List the fields that people have",
        )
        .org_query(person::field_names),
        op("invite list", "GET /invitations", "List invitations").org_query(invitations::list),
        op(
            "invite create: people",
            "POST /invitations",
            "Invite people",
        )
        .command(inviting::invite),
        op(
            "invite resend: id",
            "POST /invitations/{id}/resend",
            "Replace an invitation by a new one",
        )
        .command(inviting::resend),
        op(
            "invite revoke: id",
            "POST /invitations/{id}/revoke",
            "Revoke an invitation",
        )
        .change(invitations::revoke),
        op(
            "invite redeem",
            "POST /invite/redeem",
            "Set up a new account with an invitation",
        )
        .command(inviting::redeem)
        .public(),
        op(
            "invite accept",
            "POST /invite/accept",
            "Join another organisation with your account",
        )
        .command(inviting::accept)
        .own_account(),
        op("group list", "GET /groups", "List groups").org_query(groups::list),
        op(
            "group show: group",
            "GET /groups/{group}",
            "Show a group and its access",
        )
        .org_query(groups::show),
        op("group create: name", "POST /groups", "Create a group").change(groups::create),
        op(
            "group update: group",
            "PATCH /groups/{group}",
            "Rename or describe a group",
        )
        .change(groups::update),
        op(
            "group delete: group",
            "DELETE /groups/{group}",
            "Delete a group; its members keep their accounts",
        )
        .change(groups::delete),
        op(
            "group add: group people",
            "POST /groups/{group}/add",
            "Add people to a group",
        )
        .change(groups::add),
        op(
            "group remove: group people",
            "POST /groups/{group}/remove",
            "Take people out of a group",
        )
        .change(groups::remove),
        op("project list", "GET /projects", "List projects").org_query(projects::list),
        op(
            "project show: project",
            "GET /projects/{project}",
            "Show a project",
        )
        .org_query(projects::show),
        op(
            "project members: project",
            "GET /projects/{project}/members",
            "List who has a role on a project",
        )
        .org_query(projects::members),
        op("project create: slug", "POST /projects", "Create a project").change(projects::create),
        op(
            "project update: project",
            "PATCH /projects/{project}",
            "Change a project's name, owner, role for new members or archived flag",
        )
        .change(projects::update),
        op(
            "project archive: project",
            "POST /projects/{project}/archive",
            "Archive a project, so that its grants allow nothing",
        )
        .change(projects::archive),
        op(
            "project clear-stale: project",
            "POST /projects/{project}/clear-stale",
            "Remove a project's stale and expired grants",
        )
        .change(projects::clear_stale),
        op(
            "project delete: project",
            "DELETE /projects/{project}",
            "Delete an archived project and its grants",
        )
        .change(projects::delete),
        op("grant add: holder role", "POST /grants", "Give a role").change(grants::add),
        op(
            "grant remove: holder role",
            "DELETE /grants",
            "Remove a role",
        )
        .change(grants::remove),
        op(
            "access change: people",
            "POST /access/change",
            "Give and remove roles of many holders as one change",
        )
        .change(grants::change),
        op(
            "access options",
            "GET /access/options",
            "List the roles that can be granted, and which the caller may give",
        )
        .org_query(grants::options),
        op(
            "access grid",
            "GET /access/grid",
            "List people with their roles on each project",
        )
        .org_query(listing::grid),
        op(
            "access compare: left right",
            "GET /access/compare",
            "Compare two people's access",
        )
        .org_query(compare::compare),
        op(
            "access copy: from to",
            "POST /access/copy",
            "Give one person the access of another",
        )
        .change(compare::copy),
        op(
            "access who-can: permission",
            "POST /access/who-can",
            "List who may do something",
        )
        .org_query(check::who_can),
        op(
            "access filter: who permission",
            "GET /access/filter",
            "Give the filter that an application adds to its own list query",
        )
        .org_query(check::resolved_filter),
        op(
            "check: who permission",
            "POST /check",
            "Decide whether someone may do something, and say why",
        )
        .query(accounts::check),
        op("role list", "GET /roles", "List roles").org_query(roles::list),
        op(
            "role show: role",
            "GET /roles/{role}",
            "Show what a role holds",
        )
        .org_query(roles::show),
        op(
            "role holders: role",
            "GET /roles/{role}/holders",
            "List who holds a role, and how",
        )
        .org_query(roles::holders),
        op("role create: slug", "POST /roles", "Create or copy a role").change(roles::create),
        op("role update: role", "PATCH /roles/{role}", "Edit a role").change(roles::update),
        op("role delete: role", "DELETE /roles/{role}", "Delete a role").change(roles::delete),
        op(
            "permission list",
            "GET /permissions",
            "List the permission catalogue",
        )
        .org_query(permissions::list),
        op(
            "permission save: name",
            "PUT /permissions",
            "Register a permission, or replace its description and level",
        )
        .change(permissions::save),
        op(
            "permission delete: name",
            "DELETE /permissions",
            "Remove a permission from the catalogue and from every role",
        )
        .change(permissions::delete),
        op("bot list", "GET /bots", "List bots").org_query(bots::list),
        op(
            "bot show: bot",
            "GET /bots/{bot}",
            "Show a bot and its access",
        )
        .org_query(bots::show),
        op("bot create: name", "POST /bots", "Create a bot").change(bots::create),
        op(
            "bot update: bot",
            "PATCH /bots/{bot}",
            "Describe, suspend or activate a bot",
        )
        .change(bots::update),
        op(
            "bot delete: bot",
            "DELETE /bots/{bot}",
            "Delete a bot and revoke its keys",
        )
        .change(bots::delete),
        op("key list", "GET /keys", "List keys").org_query(keys::list),
        op(
            "key create: who",
            "POST /keys",
            "Create a key, which is shown once",
        )
        .command(accounts::create_key),
        op(
            "key revoke: id",
            "POST /keys/{id}/revoke",
            "Revoke a key for good",
        )
        .change(keys::revoke),
        op("request list", "GET /requests", "List requests").org_query(requests::list),
        op(
            "request show: id",
            "GET /requests/{id}",
            "Show a request and its outcome",
        )
        .org_query(requests::show),
        op(
            "request access: role",
            "POST /access-requests",
            "Ask for a role",
        )
        .change(requests::request_access),
        op(
            "request expense: title amount currency",
            "POST /expense-requests",
            "Submit an expense request",
        )
        .change(requests::request_expense),
        op(
            "request approve: id",
            "POST /requests/{id}/approve",
            "Approve a request",
        )
        .change(requests::approve),
        op(
            "request reject: id",
            "POST /requests/{id}/reject",
            "Reject a request",
        )
        .change(requests::reject),
        op(
            "request withdraw: id",
            "POST /requests/{id}/withdraw",
            "Withdraw your request",
        )
        .change(requests::withdraw),
        op(
            "request comment: id comment",
            "POST /requests/{id}/comments",
            "Comment on a request",
        )
        .change(requests::comment),
        op("review list", "GET /reviews", "List access reviews").org_query(reviews::list),
        op(
            "review show: id",
            "GET /reviews/{id}",
            "Show an access review",
        )
        .org_query(reviews::show),
        op(
            "review items: id",
            "GET /reviews/{id}/items",
            "List a review's grants and verdicts, which is its report",
        )
        .org_query(reviews::items),
        op(
            "review start: name",
            "POST /reviews",
            "Start an access review",
        )
        .change(reviews::start),
        op(
            "review decide: id verdict items",
            "POST /reviews/{id}/decide",
            "Keep or revoke grants under review",
        )
        .change(reviews::decide),
        op(
            "review close: id",
            "POST /reviews/{id}/close",
            "Close a review and apply its revocations",
        )
        .change(reviews::close),
        op("history list", "GET /history", "List changes").query(history::entries::list),
        op(
            "history show: revision",
            "GET /history/{revision}",
            "Show one change with its before and after",
        )
        .query(history::entries::show),
        op(
            "history activity",
            "GET /activity",
            "List sign-ins and refused attempts",
        )
        .query(history::log::list),
        op(
            "history as-of: at",
            "GET /access/as-of",
            "List who had which roles at a past time",
        )
        .query(history::past::as_of),
        op(
            "history diff: from to",
            "GET /access/diff",
            "Show who gained and lost what between two times",
        )
        .query(history::past::diff),
        op(
            "history checkpoint",
            "GET /checkpoint",
            "Give a checkpoint to keep outside the database",
        )
        .query(history::proof::checkpoint),
        op(
            "history verify",
            "POST /verify",
            "Check that history is whole and the live rows agree with it",
        )
        .query(history::proof::verify),
        op(
            "history export",
            "POST /export/history",
            "Write history as a file",
        )
        .query(files::export_history),
        op(
            "history erase: revision",
            "POST /history/{revision}/erase",
            "Erase for good the people whom an undone change had added",
        )
        .command(erasure::erase_entry),
        op(
            "undo: revision",
            "POST /history/{revision}/undo",
            "Reverse a change",
        )
        .command(history::undo::undo),
        op(
            "import: content",
            "POST /import",
            "Import people from a file",
        )
        .command(files::import),
        op(
            "export",
            "POST /export",
            "Write people, the access grid, or access as code, as a file",
        )
        .query(files::export),
        op(
            "apply: content",
            "POST /apply",
            "Make permissions, roles, projects, groups and grants match a TOML file",
        )
        .command(files::apply),
        op(
            "backup",
            "POST /backup",
            "Write the whole install as one file",
        )
        .command(backup::backup),
        op("backups list", "GET /backups", "List the automatic backups").query(backup::list),
        op(
            "backups replace",
            "POST /backups/replace",
            "Delete the automatic backups and make a new one, so that none holds erased data",
        )
        .command(backup::replace),
        op(
            "restore: content",
            "POST /restore",
            "Replace the whole install by a backup",
        )
        .command(backup::restore)
        .before_init(),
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
