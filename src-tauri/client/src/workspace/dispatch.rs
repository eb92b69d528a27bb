//! Carrying out what the window asks: an operation, or a command for the app itself.

use std::sync::Arc;

use rolebook_directory::{Code, Error, Result, Secret, text};
use rolebook_engine::auth::JudgePassword;
use serde_json::{Value, json};

use super::{
    ConnectionKind, SavedConnection, ShellCommand, ShellState, Workspace,
    connections::file_connection,
};
use crate::{CallOptions, Client, Remote, keychain::Item};

impl Workspace {
    /// Runs an operation on the open connection.
    pub async fn call(
        self: &Arc<Self>,
        operation: &str,
        mut input: Value,
        options: CallOptions,
    ) -> Result<Value> {
        self.start().await;
        if operation == "auth strength" {
            // Judged here: the first run has no directory yet, and a half-typed password need not
            // travel.
            return Ok(serde_json::to_value(
                serde_json::from_value::<JudgePassword>(input)?.judge(),
            )?);
        }
        let (client, saved) = self.current()?;
        if operation == "history verify"
            && input.is_object()
            && input["checkpoint"].is_null()
            && saved.kind != ConnectionKind::Demo
        {
            input["checkpoint"] = Item::Checkpoint(&saved.location)
                .read()
                .await
                .ok()
                .flatten()
                .as_ref()
                .map(Secret::expose)
                .into();
        }
        let restores = operation == "restore" && !options.dry_run;
        let outcome = client.call_with(operation, input, options).await;
        match &outcome {
            // The user's own restore is no tampering. Without a keyring there is no checkpoint to
            // drop.
            Ok(_) if restores => drop(Item::Checkpoint(&saved.location).delete().await),
            Err(error) if error.code == Code::Unauthenticated => {
                self.check_sign_in(&client, &saved).await
            }
            Err(error) if matches!(error.code, Code::Internal | Code::Unavailable) => {
                tracing::error!(operation, %error, "an operation failed")
            }
            _ => {}
        }
        outcome
    }

    pub async fn run(self: &Arc<Self>, command: ShellCommand) -> Result<ShellState> {
        self.start().await;
        match command {
            ShellCommand::State => return Ok(self.state()),
            ShellCommand::CancelSignIn | ShellCommand::Close | ShellCommand::Switch { .. } => {
                self.cancel_sign_in.notify_waiters()
            }
            _ => {}
        }
        let _busy = self.busy.lock().await;
        match command {
            ShellCommand::State | ShellCommand::CancelSignIn => {}
            ShellCommand::CreateDirectory { organisation, name, email, password, remember, choose_location } => {
                let init = json!({ "organisation": organisation, "name": name, "email": email, "password": password.expose() });
                if self.set_up("init", init, &organisation, choose_location == Some(true)).await? {
                    self.sign_in(json!({ "login": email, "password": password.expose(), "remember": remember }))
                        .await?;
                }
            }
            ShellCommand::RestoreAsNew { content, passphrase } => {
                self.set_up(
                    "restore",
                    json!({ "content": content, "passphrase": passphrase.as_ref().map(Secret::expose) }),
                    "restored",
                    false,
                )
                .await?;
            }
            ShellCommand::OpenFile => {
                if let Some(path) = rolebook_engine::blocking(|| self.host.ask_file_to_open()) {
                    self.open(file_connection(&path, ConnectionKind::File)).await?;
                }
            }
            ShellCommand::OpenDemo { reset } => self.open_demo(reset == Some(true)).await?,
            ShellCommand::ViewAs { role } => self.view_as(&role).await?,
            ShellCommand::AddServer { url, ca_certificate } => {
                let location = Remote::new(&url, None)?.address().to_owned();
                let (name, ca_certificate) = (
                    location.split("://").last().unwrap_or_default().to_owned(),
                    ca_certificate.filter(|pem| !pem.trim().is_empty()),
                );
                self.open(SavedConnection {
                    location,
                    kind: ConnectionKind::Server,
                    name,
                    ca_certificate,
                    ..SavedConnection::default()
                })
                .await?;
            }
            ShellCommand::Switch { location } => {
                let failed =
                    self.state().current.map(|current| current.saved).filter(|saved| saved.location == location);
                let saved = self
                    .memory()
                    .preferences
                    .connection(&location)
                    .cloned()
                    .or(failed)
                    .ok_or_else(|| Error::not_found("The connection", &location))?;
                self.open_or_show_problem(saved).await;
            }
            ShellCommand::Forget { location } => self.forget(&location).await?,
            ShellCommand::Close => {
                self.close().await;
                self.change_preferences(|preferences| preferences.reopen = false)?;
            }
            ShellCommand::SignIn { login, password, totp, remember } => {
                self.sign_in(
                    json!({ "login": login, "password": password.expose(), "totp": totp, "remember": remember }),
                )
                .await?
            }
            ShellCommand::SignInWithProvider { provider, totp, remember } => {
                self.sign_in_with(&provider, totp, remember).await?
            }
            ShellCommand::SignOut => self.sign_out().await?,
            ShellCommand::ChooseOrganisation { organisation } => {
                self.enter(Client { organisation: Some(organisation), ..self.current()?.0 }).await?
            }
            ShellCommand::TrustHistory => {
                let (client, saved) = self.current()?;
                Item::Checkpoint(&saved.location).delete().await?;
                self.update(&saved.location, |open| open.shown.history_warning = None)?;
                self.advance_checkpoint(&client, &saved).await;
            }
            ShellCommand::SetUpdates { check_at_start, feed } => {
                let feed = Some(feed)
                    .filter(|feed| !feed.trim().is_empty())
                    .map(|feed| text::web_address("feed", &feed))
                    .transpose()?;
                self.change_preferences(|preferences| {
                    (preferences.check_for_updates, preferences.update_feed) = (check_at_start, feed.map(String::from))
                })?;
            }
        }
        Ok(self.state())
    }
}
