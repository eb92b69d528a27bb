//! Every operation, once. Its name, route and fields are public and keep working in every later
//! release.

use rolebook_directory::ops::*;

use super::{Operation, op};
use crate::{
    accounts,
    auth::{codes, inviting, oidc, provenance, sign_in, totp},
    backup, erasure, files, history, outbox,
};

pub(super) fn all() -> Vec<Operation> {
    vec![
        op(
            "init",
            "",
            "Start a directory, with its organisation and owner",
        )
        .does(accounts::init)
        .even_when_empty(),
        op(
            "recover: who",
            "",
            "Get a locked-out person back in: a new password, active, two-factor off",
        )
        .does(accounts::recover),
        op(
            "info",
            "GET /info",
            "Say what this Rolebook is and how one can sign in",
        )
        .asks(sign_in::info)
        .public()
        .even_when_empty(),
        op(
            "auth login: login",
            "POST /auth/login",
            "Sign in with a password, for a token",
        )
        .asks(sign_in::login)
        .public()
        .at_once(),
        op("auth logout", "POST /auth/logout", "End this sign-in")
            .does(sign_in::logout)
            .own_account(),
        op("auth strength", "POST /auth/strength", "Judge a password")
            .asks(sign_in::judge_password)
            .public()
            .even_when_empty(),
        op(
            "auth inspect",
            "POST /auth/inspect",
            "Say what a code is for, without using it up",
        )
        .asks(codes::inspect)
        .public(),
        op(
            "auth forgot: login",
            "POST /auth/forgot",
            "Mail a password reset, if there is such an account",
        )
        .asks(codes::forgot_password)
        .public()
        .at_once(),
        op(
            "auth reset",
            "POST /auth/reset",
            "Choose a new password with a reset code",
        )
        .does(codes::reset_password)
        .public(),
        op(
            "auth sign-up: email",
            "POST /auth/sign-up",
            "Ask to join; a code goes to the address",
        )
        .asks(codes::sign_up)
        .public()
        .at_once(),
        op(
            "auth confirm-sign-up",
            "POST /auth/sign-up/confirm",
            "Finish signing up",
        )
        .does(codes::confirm_sign_up)
        .public(),
        op(
            "auth confirm-email",
            "POST /auth/email/confirm",
            "Confirm a new address",
        )
        .does(codes::confirm_email)
        .public(),
        op(
            "sso start: provider",
            "POST /auth/sso/start",
            "Begin signing in through a provider",
        )
        .asks(oidc::start)
        .public()
        .at_once(),
        op(
            "sso finish",
            "POST /auth/sso/finish",
            "Finish signing in through a provider, for a token",
        )
        .asks(oidc::finish)
        .public()
        .at_once(),
        op(
            "me",
            "GET /me",
            "Show who is calling and what is open to them",
        )
        .reads_install(account::me)
        .own_account(),
        op("my update", "PATCH /me", "Change your name or phone")
            .changes(account::update)
            .own_account(),
        op(
            "my email: email",
            "POST /me/email",
            "Change your address, once the new one is confirmed",
        )
        .does(codes::change_email)
        .own_account(),
        op(
            "my password",
            "POST /me/password",
            "Change your password, which ends your other sign-ins",
        )
        .does(accounts::change_own_password)
        .own_account(),
        op("my delete", "POST /me/delete", "Delete your account")
            .does(accounts::delete_own_account)
            .own_account(),
        op("my devices", "GET /me/devices", "List your sign-ins")
            .asks(sign_in::devices)
            .own_account(),
        op(
            "my sign-out: id",
            "DELETE /me/devices/{id}",
            "End one of your sign-ins",
        )
        .does(sign_in::sign_out_device)
        .own_account(),
        op("my profile", "GET /me/profile", "Show your public profile")
            .reads_install(account::profile)
            .own_account(),
        op(
            "my set-profile",
            "PUT /me/profile",
            "Replace your public profile",
        )
        .changes(account::save_profile)
        .own_account(),
        op(
            "two-factor set-up",
            "POST /me/two-factor/set-up",
            "Get a secret for an authenticator app",
        )
        .asks(totp::set_up)
        .own_account(),
        op(
            "two-factor enable: code",
            "POST /me/two-factor/enable",
            "Turn two-factor sign-in on, or move it to a new app; this ends your other sign-ins",
        )
        .does(totp::enable)
        .own_account(),
        op(
            "two-factor disable",
            "POST /me/two-factor/disable",
            "Turn two-factor sign-in off",
        )
        .does(totp::disable)
        .own_account(),
        op(
            "two-factor recovery-codes",
            "POST /me/two-factor/recovery-codes",
            "Replace your recovery codes",
        )
        .does(totp::replace_recovery_codes)
        .own_account(),
        op(
            "overview",
            "GET /overview",
            "Show figures, findings and changes over time",
        )
        .asks(crate::overview::show),
        op(
            "search: text",
            "GET /search",
            "Find people, groups, bots, projects and roles",
        )
        .reads(search::search),
        op("user list", "GET /users", "List people").reads(people_list::list),
        op(
            "user show: who",
            "GET /users/{who}",
            "Show a person and their access",
        )
        .reads(people::show),
        op("user create", "POST /users", "Add a person").does(accounts::create_person),
        op("user update: who", "PATCH /users/{who}", "Edit a person").changes(people::update),
        op(
            "user suspend: who",
            "POST /users/{who}/suspend",
            "Block a person for now",
        )
        .changes(life_cycle::suspend),
        op(
            "user activate: who",
            "POST /users/{who}/activate",
            "Let a person in",
        )
        .changes(life_cycle::activate),
        op(
            "user deactivate: who",
            "POST /users/{who}/deactivate",
            "Mark a person as having left",
        )
        .changes(life_cycle::deactivate),
        op(
            "user delete: who",
            "DELETE /users/{who}",
            "Delete a person; they can be restored",
        )
        .changes(life_cycle::delete),
        op(
            "user restore: who",
            "POST /users/{who}/restore",
            "Bring a deleted person back",
        )
        .changes(life_cycle::restore),
        op(
            "user erase: who",
            "POST /users/{who}/erase",
            "Erase for good the data of a person who was deleted, or removed by an undo",
        )
        .does(erasure::erase_person),
        op(
            "user promote: who",
            "POST /users/{who}/promote",
            "Make a person a superadmin",
        )
        .changes(life_cycle::promote),
        op(
            "user demote: who",
            "POST /users/{who}/demote",
            "Take the superadmin flag from a person",
        )
        .changes(life_cycle::demote),
        op(
            "user bulk: action people",
            "POST /bulk/users",
            "Change the status of many people at once",
        )
        .changes(life_cycle::bulk),
        op(
            "user set-password: who",
            "POST /users/{who}/password",
            "Set a person's password",
        )
        .does(accounts::set_password),
        op(
            "user reset-link: who",
            "POST /users/{who}/reset-link",
            "Make a link with which a person chooses a new password",
        )
        .does(codes::reset_link),
        op(
            "user reset-two-factor: who",
            "POST /users/{who}/reset-two-factor",
            "Turn a person's two-factor sign-in off",
        )
        .changes(people::reset_two_factor),
        op(
            "user inventory: who",
            "GET /users/{who}/inventory",
            "Show all that a person holds and owns",
        )
        .reads(offboarding::inventory),
        op(
            "user offboard: who",
            "POST /users/{who}/offboard",
            "See a person off, now or on a date",
        )
        .changes(offboarding::offboard),
        op(
            "user cancel-offboarding: who",
            "DELETE /users/{who}/offboard",
            "Cancel a scheduled offboarding",
        )
        .changes(offboarding::cancel),
        op(
            "user fields",
            "GET /user-fields",
            "List the fields that people have",
        )
        .reads(people::field_names),
        op("invite list", "GET /invitations", "List invitations").reads(invitations::list),
        op(
            "invite create: people",
            "POST /invitations",
            "Invite people",
        )
        .does(inviting::invite),
        op(
            "invite resend: id",
            "POST /invitations/{id}/resend",
            "Replace an invitation by a new one",
        )
        .does(inviting::resend),
        op(
            "invite revoke: id",
            "POST /invitations/{id}/revoke",
            "Revoke an invitation",
        )
        .changes(invitations::revoke),
        op(
            "invite redeem",
            "POST /invite/redeem",
            "Set up a new account with an invitation",
        )
        .does(inviting::redeem)
        .public(),
        op(
            "invite accept",
            "POST /invite/accept",
            "Join another organisation with your account",
        )
        .does(inviting::accept)
        .own_account(),
        op("group list", "GET /groups", "List groups").reads(groups::list),
        op(
            "group show: group",
            "GET /groups/{group}",
            "Show a group and its access",
        )
        .reads(groups::show),
        op("group create: name", "POST /groups", "Create a group").changes(groups::create),
        op(
            "group update: group",
            "PATCH /groups/{group}",
            "Rename or describe a group",
        )
        .changes(groups::update),
        op(
            "group delete: group",
            "DELETE /groups/{group}",
            "Delete a group; its members keep their accounts",
        )
        .changes(groups::delete),
        op(
            "group add: group people",
            "POST /groups/{group}/add",
            "Add people to a group",
        )
        .changes(groups::add),
        op(
            "group remove: group people",
            "POST /groups/{group}/remove",
            "Take people out of a group",
        )
        .changes(groups::remove),
        op("project list", "GET /projects", "List projects").reads(projects::list),
        op(
            "project show: project",
            "GET /projects/{project}",
            "Show a project",
        )
        .reads(projects::show),
        op(
            "project members: project",
            "GET /projects/{project}/members",
            "List who has a role on a project",
        )
        .reads(projects::members),
        op("project create: slug", "POST /projects", "Create a project").changes(projects::create),
        op(
            "project update: project",
            "PATCH /projects/{project}",
            "Change a project's name, owner, role for new members or archived flag",
        )
        .changes(projects::update),
        op(
            "project archive: project",
            "POST /projects/{project}/archive",
            "Archive a project, so that its grants allow nothing",
        )
        .changes(projects::archive),
        op(
            "project clear-stale: project",
            "POST /projects/{project}/clear-stale",
            "Remove a project's stale and expired grants",
        )
        .changes(projects::clear_stale),
        op(
            "project delete: project",
            "DELETE /projects/{project}",
            "Delete an archived project and its grants",
        )
        .changes(projects::delete),
        op("grant add: holder role", "POST /grants", "Give a role").changes(grants::add),
        op(
            "grant remove: holder role",
            "DELETE /grants",
            "Remove a role",
        )
        .changes(grants::remove),
        op(
            "access change: people",
            "POST /access/change",
            "Give and remove roles of many holders as one change",
        )
        .changes(grants::change),
        op(
            "access options",
            "GET /access/options",
            "List the roles that can be granted, and which the caller may give",
        )
        .reads(grants::options),
        op(
            "access grid",
            "GET /access/grid",
            "List people with their roles on each project",
        )
        .reads(people_list::grid),
        op(
            "access compare: left right",
            "GET /access/compare",
            "Compare two people's access",
        )
        .reads(compare::compare),
        op(
            "access copy: from to",
            "POST /access/copy",
            "Give one person the access of another",
        )
        .changes(compare::copy),
        op(
            "access who-can: permission",
            "POST /access/who-can",
            "List who may do something",
        )
        .reads(check::who_can),
        op(
            "access filter: who permission",
            "GET /access/filter",
            "Give the filter that an application adds to its own list query",
        )
        .reads(check::resolved_filter),
        op(
            "check: who permission",
            "POST /check",
            "Decide whether someone may do something, and say why",
        )
        .asks(accounts::check),
        op("role list", "GET /roles", "List roles").reads(roles::list),
        op(
            "role show: role",
            "GET /roles/{role}",
            "Show what a role holds",
        )
        .reads(roles::show),
        op(
            "role holders: role",
            "GET /roles/{role}/holders",
            "List who holds a role, and how",
        )
        .reads(roles::holders),
        op("role create: slug", "POST /roles", "Create or copy a role").changes(roles::create),
        op("role update: role", "PATCH /roles/{role}", "Edit a role").changes(roles::update),
        op("role delete: role", "DELETE /roles/{role}", "Delete a role").changes(roles::delete),
        op(
            "permission list",
            "GET /permissions",
            "List the permission catalogue",
        )
        .reads(permissions::list),
        op(
            "permission save: name",
            "PUT /permissions",
            "Register a permission, or replace its description and level",
        )
        .changes(permissions::save),
        op(
            "permission delete: name",
            "DELETE /permissions",
            "Remove a permission from the catalogue and from every role",
        )
        .changes(permissions::delete),
        op("bot list", "GET /bots", "List bots").reads(bots::list),
        op(
            "bot show: bot",
            "GET /bots/{bot}",
            "Show a bot and its access",
        )
        .reads(bots::show),
        op("bot create: name", "POST /bots", "Create a bot").changes(bots::create),
        op(
            "bot update: bot",
            "PATCH /bots/{bot}",
            "Describe, suspend or activate a bot",
        )
        .changes(bots::update),
        op(
            "bot delete: bot",
            "DELETE /bots/{bot}",
            "Delete a bot and revoke its keys",
        )
        .changes(bots::delete),
        op("key list", "GET /keys", "List keys").reads(keys::list),
        op(
            "key create: who",
            "POST /keys",
            "Create a key, which is shown once",
        )
        .does(accounts::create_key),
        op(
            "key revoke: id",
            "POST /keys/{id}/revoke",
            "Revoke a key for good",
        )
        .changes(keys::revoke),
        op("request list", "GET /requests", "List requests").reads(requests::list),
        op(
            "request show: id",
            "GET /requests/{id}",
            "Show a request and its outcome",
        )
        .reads(requests::show),
        op(
            "request access: role",
            "POST /access-requests",
            "Ask for a role",
        )
        .changes(requests::request_access),
        op(
            "request expense: title amount currency",
            "POST /expense-requests",
            "Submit an expense request",
        )
        .changes(requests::request_expense),
        op(
            "request approve: id",
            "POST /requests/{id}/approve",
            "Approve a request",
        )
        .changes(requests::approve),
        op(
            "request reject: id",
            "POST /requests/{id}/reject",
            "Reject a request",
        )
        .changes(requests::reject),
        op(
            "request withdraw: id",
            "POST /requests/{id}/withdraw",
            "Withdraw your request",
        )
        .changes(requests::withdraw),
        op(
            "request comment: id comment",
            "POST /requests/{id}/comments",
            "Comment on a request",
        )
        .changes(requests::comment),
        op("review list", "GET /reviews", "List access reviews").reads(reviews::list),
        op(
            "review show: id",
            "GET /reviews/{id}",
            "Show an access review",
        )
        .reads(reviews::show),
        op(
            "review items: id",
            "GET /reviews/{id}/items",
            "List a review's grants and verdicts, which is its report",
        )
        .reads(reviews::items),
        op(
            "review start: name",
            "POST /reviews",
            "Start an access review",
        )
        .changes(reviews::start),
        op(
            "review decide: id verdict items",
            "POST /reviews/{id}/decide",
            "Keep or revoke grants under review",
        )
        .changes(reviews::decide),
        op(
            "review close: id",
            "POST /reviews/{id}/close",
            "Close a review and apply its revocations",
        )
        .changes(reviews::close),
        op("history list", "GET /history", "List changes").asks(history::list),
        op(
            "history show: revision",
            "GET /history/{revision}",
            "Show one change with its before and after",
        )
        .asks(history::show),
        op(
            "history activity",
            "GET /activity",
            "List sign-ins and refused attempts",
        )
        .asks(history::log::list),
        op(
            "history as-of: at",
            "GET /access/as-of",
            "List who had which roles at a past time",
        )
        .asks(history::past::as_of),
        op(
            "history diff: from to",
            "GET /access/diff",
            "Show who gained and lost what between two times",
        )
        .asks(history::past::diff),
        op(
            "history checkpoint",
            "GET /checkpoint",
            "Give a checkpoint to keep outside the database",
        )
        .asks(history::proof::checkpoint),
        op(
            "history verify",
            "POST /verify",
            "Check that history is whole and the live rows agree with it",
        )
        .asks(history::proof::verify),
        op(
            "history export",
            "POST /export/history",
            "Write history as a file",
        )
        .asks(files::export_history),
        op(
            "history erase: revision",
            "POST /history/{revision}/erase",
            "Erase for good the people whom an undone change had added",
        )
        .does(erasure::erase_entry),
        op(
            "undo: revision",
            "POST /history/{revision}/undo",
            "Reverse a change",
        )
        .does(history::undo::undo),
        op(
            "import: content",
            "POST /import",
            "Import people from a file",
        )
        .does(files::import),
        op(
            "export",
            "POST /export",
            "Write people, the access grid, or access as code, as a file",
        )
        .asks(files::export),
        op(
            "apply: content",
            "POST /apply",
            "Make permissions, roles, projects, groups and grants match a TOML file",
        )
        .does(files::apply),
        op(
            "backup",
            "POST /backup",
            "Write the whole install as one file",
        )
        .does(backup::backup),
        op("backups list", "GET /backups", "List the automatic backups").asks(backup::list),
        op(
            "backups replace",
            "POST /backups/replace",
            "Delete the automatic backups and make a new one, so that none holds erased data",
        )
        .does(backup::replace),
        op(
            "restore: content",
            "POST /restore",
            "Replace the whole install by a backup",
        )
        .does(backup::restore::restore)
        .even_when_empty(),
        op("org show", "GET /organisation", "Show this organisation").reads(organisations::show),
        op(
            "org update",
            "PATCH /organisation",
            "Change this organisation's settings",
        )
        .changes(organisations::update),
        op(
            "org transfer: who",
            "POST /organisation/transfer",
            "Transfer ownership",
        )
        .changes(organisations::transfer),
        op("org list", "GET /organisations", "List all organisations")
            .reads_install(organisations::list),
        op(
            "org create: slug",
            "POST /organisations",
            "Create an organisation",
        )
        .does(provenance::create_organisation),
        op(
            "org suspend: organisation",
            "POST /organisations/{organisation}/suspend",
            "Suspend an organisation",
        )
        .changes(organisations::suspend),
        op(
            "org activate: organisation",
            "POST /organisations/{organisation}/activate",
            "Lift an organisation's suspension",
        )
        .changes(organisations::activate),
        op(
            "org quotas: organisation",
            "PUT /organisations/{organisation}/quotas",
            "Replace an organisation's quotas",
        )
        .changes(organisations::set_quotas),
        op(
            "account list",
            "GET /accounts",
            "List the accounts of all organisations",
        )
        .reads_install(organisations::accounts),
        op(
            "account update: who",
            "PATCH /accounts/{who}",
            "Suspend an account everywhere, or set its superadmin flag",
        )
        .changes(organisations::update_account),
        op(
            "account join: who organisation",
            "POST /accounts/{who}/join",
            "Add an account to an organisation",
        )
        .does(provenance::join),
        op(
            "settings show",
            "GET /settings",
            "Show the install's settings",
        )
        .reads_install(settings::show),
        op(
            "settings update",
            "PATCH /settings",
            "Change the public URL, mail, sign-up or the webhook allowance",
        )
        .does(accounts::update_settings),
        op("mail test: to", "POST /mail/test", "Send a test mail").does(outbox::mail::test),
        op(
            "mail list",
            "GET /mail",
            "List mail that is waiting, sent or failed",
        )
        .asks(outbox::mail::list),
        op("provider list", "GET /providers", "List the SSO providers").reads_install(sso::list),
        op(
            "provider save: slug",
            "PUT /providers",
            "Add or change an SSO provider",
        )
        .does(accounts::save_provider),
        op(
            "provider delete: provider",
            "DELETE /providers/{provider}",
            "Remove an SSO provider",
        )
        .changes(sso::delete),
        op("webhook list", "GET /webhooks", "List webhooks").reads(webhooks::list),
        op(
            "webhook create: url",
            "POST /webhooks",
            "Add a webhook; its secret is shown once",
        )
        .does(outbox::webhooks::create),
        op(
            "webhook update: id",
            "PATCH /webhooks/{id}",
            "Change or pause a webhook, or replace its secret",
        )
        .does(outbox::webhooks::update),
        op(
            "webhook delete: id",
            "DELETE /webhooks/{id}",
            "Remove a webhook",
        )
        .changes(webhooks::delete),
        op(
            "webhook deliveries: id",
            "GET /webhooks/{id}/deliveries",
            "Show a webhook's delivery log",
        )
        .asks(outbox::webhooks::list_deliveries),
        op(
            "delivery retry: id",
            "POST /deliveries/{id}/retry",
            "Try a mail or webhook delivery again now",
        )
        .does(outbox::retry),
    ]
}
