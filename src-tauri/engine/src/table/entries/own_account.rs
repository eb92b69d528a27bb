//! One's own account.

use rolebook_operations::people::account;

use crate::{
    accounts,
    auth::{devices, email_change, totp},
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
    vec![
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
    ]
}
