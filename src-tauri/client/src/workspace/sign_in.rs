//! Signing in to the open connection, staying signed in, and signing out.

use std::sync::Arc;

use rolebook_directory::{Code, Error, Result, Secret};
use rolebook_engine::Credential;
use serde_json::{Value, json};
use tokio::task::JoinSet;

use super::{SavedConnection, ShellEvent, Workspace, sso};
use crate::{Client, keychain::Item};

const ENDED: &str = "Your sign-in has expired or was ended. Sign in again.";

impl Workspace {
    /// Makes `client` the one in use, once it has shown that it is signed in.
    pub(super) async fn enter(self: &Arc<Self>, mut client: Client) -> Result<()> {
        let saved = self.current()?.1;
        let mut me = client.call("me", Value::Null).await;
        if me.as_ref().is_err_and(|error| error.code == Code::NotFound) {
            // They are no longer in the organisation that was open last.
            client.organisation = None;
            me = client.call("me", Value::Null).await;
        }
        let me = me?;
        let organisation = match &me["organisation"] {
            Value::Null => &me["organisations"][0],
            named => named,
        };
        client.organisation = organisation["id"].as_str().map(str::to_owned);
        let mut following = JoinSet::new();
        self.update(&saved.location, |open| {
            following.spawn(self.clone().follow(client.clone(), saved.clone()));
            open.shown
                .saved
                .organisation
                .clone_from(&client.organisation);
            open.shown.saved.name = organisation["name"]
                .as_str()
                .map_or(saved.name.clone(), str::to_owned);
            open.shown.signed_in = true;
            open.shown.notice = None;
            open.client = Some(client);
            open.following = following;
        })
    }

    pub(super) async fn resume_sign_in(self: &Arc<Self>) -> Result<()> {
        let (client, saved) = self.current()?;
        let of_this_run = self.memory().tokens.get(&saved.location).cloned();
        let token = match of_this_run {
            None if saved.remembered => Item::Token(&saved.location).read().await,
            known => Ok(known),
        };
        let entered = match token {
            Ok(Some(token)) => self.enter(client.with_token(token)).await,
            Ok(None) => Ok(()),
            Err(no_keyring) => {
                return self.update(&saved.location, |open| {
                    open.shown.notice = Some(no_keyring.message)
                });
            }
        };
        match entered {
            Err(error) if error.code == Code::Unauthenticated => {
                self.drop_sign_in(&saved, Some(ENDED)).await
            }
            outcome => outcome,
        }
    }

    pub(super) async fn sign_in(self: &Arc<Self>, login: Value) -> Result<()> {
        let remember = login["remember"] == true;
        let reply = self.current()?.0.call("auth login", login).await?;
        self.keep_sign_in(&reply, remember).await
    }

    pub(super) async fn sign_in_with(
        self: &Arc<Self>,
        provider: &str,
        totp: Option<String>,
        remember: bool,
    ) -> Result<()> {
        let (client, saved) = self.current()?;
        let earlier = self
            .memory()
            .open
            .as_mut()
            .and_then(|open| open.provider_answer.take());
        let mut answer = match earlier {
            Some(answer) if totp.is_some() => answer,
            _ => self.wait_for_provider(&client, provider).await?,
        };
        answer["totp"] = json!(totp);
        answer["remember"] = json!(remember);
        match client.call("sso finish", answer.clone()).await {
            Ok(reply) => self.keep_sign_in(&reply, remember).await,
            Err(error) => {
                self.update(&saved.location, |open| open.provider_answer = Some(answer))?;
                Err(error)
            }
        }
    }

    async fn wait_for_provider(&self, client: &Client, provider: &str) -> Result<Value> {
        let asking = sso::ask_provider(client, provider, |url| self.host.open_browser(url));
        tokio::select! {
            answer = asking => answer,
            () = self.cancel_sign_in.notified() => {
                Err(Error::new(Code::Cancelled, "Signing in was cancelled."))
            }
        }
    }

    async fn keep_sign_in(self: &Arc<Self>, reply: &Value, remember: bool) -> Result<()> {
        let (client, saved) = self.current()?;
        let token = Secret::new(reply["token"].as_str().unwrap_or_default());
        self.enter(client.with_token(token.clone())).await?;
        self.memory()
            .tokens
            .insert(saved.location.clone(), token.clone());
        let item = Item::Token(&saved.location);
        let kept = if remember {
            item.write(token).await
        } else if saved.remembered {
            item.delete().await
        } else {
            Ok(())
        };
        self.update(&saved.location, |open| {
            open.shown.saved.remembered = remember && kept.is_ok();
            open.shown.notice = kept.err().map(|no_keyring| no_keyring.message);
        })
    }

    pub(super) async fn sign_out(&self) -> Result<()> {
        let (client, saved) = self.current()?;
        self.update(&saved.location, |open| open.following.abort_all())?;
        let unheard = client
            .call("auth logout", Value::Null)
            .await
            .is_err_and(|error| error.code == Code::Unreachable);
        let notice = unheard.then_some(
            "You are signed out here, but the server could not be told. End that sign-in later \
             under My account.",
        );
        self.drop_sign_in(&saved, notice).await
    }

    /// After an "unauthenticated" answer: signs out here too, if the sign-in is really over.
    pub(super) async fn check_sign_in(&self, client: &Client, saved: &SavedConnection) {
        if !self.is_token_in_use(client) {
            return;
        }
        let me = client.call("me", Value::Null).await;
        if me.is_err_and(|error| error.code == Code::Unauthenticated) {
            if let Err(error) = self.drop_sign_in(saved, Some(ENDED)).await {
                tracing::warn!(%error, "could not forget a sign-in that has ended");
            }
            self.host.emit(ShellEvent::StateChanged);
        }
    }

    /// False once the user has signed in again, or switched to another connection.
    fn is_token_in_use(&self, client: &Client) -> bool {
        let Ok((current, _)) = self.current() else {
            return false;
        };
        match (&client.credential, &current.credential) {
            (Credential::Token(token), Credential::Token(in_use)) => {
                token.expose() == in_use.expose()
            }
            _ => false,
        }
    }

    async fn drop_sign_in(&self, saved: &SavedConnection, notice: Option<&str>) -> Result<()> {
        let remembered = self
            .memory()
            .preferences
            .connection(&saved.location)
            .is_some_and(|saved| saved.remembered);
        if remembered && let Err(error) = Item::Token(&saved.location).delete().await {
            tracing::warn!(%error, "could not delete a token from the keyring");
        }
        self.memory().tokens.remove(&saved.location);
        self.update(&saved.location, |open| {
            open.shown.signed_in = false;
            open.shown.saved.remembered = false;
            open.shown.notice = notice.map(str::to_owned);
            if let Some(client) = &mut open.client {
                client.credential = Credential::Anonymous;
            }
            open.following.abort_all();
        })
    }
}
