//! A real OpenID provider on loopback, and a browser that follows it.

use std::{collections::HashMap, process::Command};

use rolebook_client::workspace::sso::ask_provider;

use super::*;

pub struct Provider {
    _process: Running,
    pub issuer: String,
}

/// Follows redirects and keeps cookies, as a browser does. Gives the last address.
pub async fn browse(mut url: reqwest::Url) -> reqwest::Url {
    let (client, mut cookies) = (
        rolebook_engine::http_client().no_proxy().build().unwrap(),
        HashMap::new(),
    );
    loop {
        let cookie = cookies
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect::<Vec<_>>()
            .join("; ");
        let response = client
            .get(url.clone())
            .header("cookie", cookie)
            .send()
            .await
            .unwrap();
        let set = response
            .headers()
            .get_all("set-cookie")
            .into_iter()
            .filter_map(|line| line.to_str().ok()?.split(';').next()?.split_once('='));
        cookies.extend(set.map(|(name, value)| (name.to_owned(), value.to_owned())));
        match response.headers().get("location") {
            Some(next) => url = url.join(next.to_str().unwrap()).unwrap(),
            None if response.status().is_success() => return url,
            None => panic!("{url} answered {}", response.text().await.unwrap()),
        }
    }
}

impl Provider {
    pub async fn start(w: &World, settings: Value) -> Self {
        let process = Running::start(
            Command::new("node")
                .arg(in_repository("tests/peers/oidc-provider.js"))
                .stderr(std::process::Stdio::null()),
        );
        let issuer = std::iter::repeat_with(|| process.line())
            .find(|line| line.starts_with("http"))
            .unwrap();
        let mut save = json!({
            "slug": "idp",
            "issuer": issuer,
            "client_id": "rolebook",
            "client_secret": "client secret",
        });
        save.as_object_mut()
            .unwrap()
            .extend(settings.as_object().unwrap().clone());
        w.owner.ok("provider save", save).await;
        if let Some(server) = &w.server {
            w.owner
                .ok("settings update", json!({ "public_url": server.url }))
                .await;
        }
        Self {
            _process: process,
            issuer,
        }
    }

    pub async fn steer(&self, control: Value) {
        let client = rolebook_engine::http_client().no_proxy().build().unwrap();
        client
            .post(format!("{}/control", self.issuer))
            .json(&control)
            .send()
            .await
            .unwrap();
    }

    /// The desktop app's way: the system browser, and a loopback redirect.
    pub async fn answer(&self, w: &World, control: Value) -> Value {
        self.steer(control).await;
        let open = |url: &str| {
            tokio::spawn(browse(url.parse().unwrap()));
            Ok(())
        };
        ask_provider(&w.anonymous.0, "idp", open).await.unwrap()
    }

    pub async fn sign_in(&self, w: &World, account: Value) -> Result<Caller, Error> {
        let answer = self.answer(w, json!({ "account": account })).await;
        Ok(w.anonymous
            .with_token(&w.anonymous.call("sso finish", answer).await?))
    }
}

pub fn account(name: &str, groups: &[&str]) -> Value {
    json!({
        "sub": name,
        "email": format!("{name}@example.test"),
        "email_verified": true,
        "name": name.to_uppercase(),
        "groups": groups,
    })
}
