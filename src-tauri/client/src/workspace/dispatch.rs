//! Carrying out what the window asks: an operation, or a command for the app itself.

use std::sync::Arc;

use rolebook_directory::{Code, Result, Secret, text};
use rolebook_engine::auth::JudgePassword;
use serde_json::{Value, json};

use super::{ConnectionKind, ShellCommand, ShellState, Workspace};
use crate::{CallOptions, keychain::Item};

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
            let password: JudgePassword = serde_json::from_value(input)?;
            return Ok(serde_json::to_value(password.judge())?);
        }
        let (client, saved) = self.current()?;
        if operation == "history verify"
            && input.is_object()
            && input["checkpoint"].is_null()
            && saved.kind != ConnectionKind::Demo
        {
            // Without a keyring, history is verified without a checkpoint.
            let kept = Item::Checkpoint(&saved.location)
                .read()
                .await
                .ok()
                .flatten();
            input["checkpoint"] = kept.as_ref().map(Secret::expose).into();
        }
        let restores = operation == "restore" && !options.dry_run;
        let outcome = client.call_with(operation, input, options).await;
        match &outcome {
            // The user's own restore is no tampering. Without a keyring there is no checkpoint to
            // drop.
            Ok(_) if restores => {
                let _ = Item::Checkpoint(&saved.location).delete().await;
            }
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
        self.carry_out(command).await?;
        Ok(self.state())
    }

    async fn carry_out(self: &Arc<Self>, command: ShellCommand) -> Result<()> {
        match command {
            ShellCommand::State | ShellCommand::CancelSignIn => Ok(()),
            ShellCommand::CreateDirectory {
                organisation,
                name,
                email,
                password,
                remember,
                choose_location,
            } => {
                let init = json!({
                    "organisation": organisation,
                    "name": name,
                    "email": email,
                    "password": password.expose(),
                });
                let ask = choose_location == Some(true);
                if !self.set_up("init", init, &organisation, ask).await? {
                    return Ok(());
                }
                let login =
                    json!({ "login": email, "password": password.expose(), "remember": remember });
                self.sign_in(login).await
            }
            ShellCommand::RestoreAsNew {
                content,
                passphrase,
            } => {
                let passphrase = passphrase.as_ref().map(Secret::expose);
                let restore = json!({ "content": content, "passphrase": passphrase });
                self.set_up("restore", restore, "restored", false).await?;
                Ok(())
            }
            ShellCommand::OpenFile => self.ask_and_open_file().await,
            ShellCommand::OpenDemo { reset } => self.open_demo(reset == Some(true)).await,
            ShellCommand::ViewAs { role } => self.view_as(&role).await,
            ShellCommand::AddServer {
                url,
                ca_certificate,
            } => self.add_server(&url, ca_certificate).await,
            ShellCommand::Switch { location } => self.switch(&location).await,
            ShellCommand::Forget { location } => self.forget(&location).await,
            ShellCommand::Close => {
                self.close().await;
                self.change_preferences(|preferences| preferences.reopen = false)
            }
            ShellCommand::SignIn {
                login,
                password,
                totp,
                remember,
            } => {
                let login = json!({
                    "login": login,
                    "password": password.expose(),
                    "totp": totp,
                    "remember": remember,
                });
                self.sign_in(login).await
            }
            ShellCommand::SignInWithProvider {
                provider,
                totp,
                remember,
            } => self.sign_in_with(&provider, totp, remember).await,
            ShellCommand::SignOut => self.sign_out().await,
            ShellCommand::ChooseOrganisation { organisation } => {
                self.choose_organisation(organisation).await
            }
            ShellCommand::TrustHistory => self.trust_history().await,
            ShellCommand::SetUpdates {
                check_at_start,
                feed,
            } => self.set_updates(check_at_start, &feed),
        }
    }

    async fn choose_organisation(self: &Arc<Self>, organisation: String) -> Result<()> {
        let (mut client, _) = self.current()?;
        client.organisation = Some(organisation);
        self.enter(client).await
    }

    async fn trust_history(&self) -> Result<()> {
        let (client, saved) = self.current()?;
        Item::Checkpoint(&saved.location).delete().await?;
        self.update(&saved.location, |open| open.shown.history_warning = None)?;
        self.advance_checkpoint(&client, &saved).await;
        Ok(())
    }

    fn set_updates(&self, check_at_start: bool, feed: &str) -> Result<()> {
        let feed = if feed.trim().is_empty() {
            None
        } else {
            Some(String::from(text::web_address("feed", feed)?))
        };
        self.change_preferences(|preferences| {
            preferences.check_for_updates = check_at_start;
            preferences.update_feed = feed;
        })
    }
}
