//! Starting a directory, and getting into it.

use crate::{
    accounts,
    auth::{
        devices, email_change, info, inspect, oidc, password_reset, passwords, sign_in, sign_up,
    },
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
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
    ]
}
