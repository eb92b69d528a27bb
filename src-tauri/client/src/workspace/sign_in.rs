//! Signing in to the open connection, staying signed in, and signing out.

use std::sync::Arc;

use rolebook_directory::{Code, Error, Result, Secret};
use rolebook_engine::Credential;
use serde_json::{Value, json};
use tokio::task::JoinSet;

use super::{SavedConnection, ShellEvent, Workspace, sso};
use crate::{Client, keychain::Item};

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
        let organisation = Some(&me["organisation"])
            .filter(|named| !named.is_null())
            .unwrap_or(&me["organisations"][0]);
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
            (open.shown.signed_in, open.shown.notice) = (true, None);
            (open.client, open.following) = (Some(client), following);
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
            Ok(Some(token)) => {
                self.enter(Client {
                    credential: Credential::Token(token),
                    ..client
                })
                .await
            }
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
            .and_then(|open| open.provider_answer.take())
            .filter(|_| totp.is_some());
        let mut answer = match earlier {
            Some(answer) => answer,
            None => tokio::select! {
                answer = sso::ask_provider(&client, provider, |url| self.host.open_browser(url)) => answer?,
                () = self.cancel_sign_in.notified() => return Err(Error::new(Code::Cancelled, "Signing in was cancelled.")),
            },
        };
        (answer["totp"], answer["remember"]) = (json!(totp), json!(remember));
        match client.call("sso finish", answer.clone()).await {
            Ok(reply) => self.keep_sign_in(&reply, remember).await,
            Err(error) => self
                .update(&saved.location, |open| open.provider_answer = Some(answer))
                .and(Err(error)),
        }
    }

    async fn keep_sign_in(self: &Arc<Self>, reply: &Value, remember: bool) -> Result<()> {
        let (client, saved) = self.current()?;
        let token = Secret::new(reply["token"].as_str().unwrap_or_default());
        self.enter(Client {
            credential: Credential::Token(token.clone()),
            ..client
        })
        .await?;
        self.memory()
            .tokens
            .insert(saved.location.clone(), token.clone());
        let item = Item::Token(&saved.location);
        let kept = match (remember, saved.remembered) {
            (true, _) => item.write(token).await,
            (false, true) => item.delete().await,
            (false, false) => Ok(()),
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
        let token = |client: &Client| {
            if let Credential::Token(token) = &client.credential {
                Some(token.expose().to_owned())
            } else {
                None
            }
        };
        let in_use = token(client).is_some()
            && self
                .current()
                .is_ok_and(|(current, _)| token(&current) == token(client));
        if in_use
            && client
                .call("me", Value::Null)
                .await
                .is_err_and(|error| error.code == Code::Unauthenticated)
        {
            if let Err(error) = self.drop_sign_in(saved, Some(ENDED)).await {
                tracing::warn!(%error, "could not forget a sign-in that has ended");
            }
            self.host.emit(ShellEvent::StateChanged);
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
            (
                open.shown.signed_in,
                open.shown.saved.remembered,
                open.shown.notice,
            ) = (false, false, notice.map(str::to_owned));
            open.client
                .iter_mut()
                .for_each(|client| client.credential = Credential::Anonymous);
            open.following.abort_all();
        })
    }
}

const ENDED: &str = "Your sign-in has expired or was ended. Sign in again.";
