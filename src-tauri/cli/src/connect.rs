//! Choosing the database or server, and signing in to a server.

use clap::ArgMatches;
use rolebook_client::{
    Backend, Client, Remote, engine_options,
    keychain::Item,
    workspace::{Preferences, sso},
};
use rolebook_directory::{Code, Error, Result, Secret};
use rolebook_engine::{
    Credential, Engine, Location, Via,
    table::{Audience, Operation},
};
use serde_json::{Value, json};

use crate::input::{self, usage};

pub fn option<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a str> {
    matches.get_one::<String>(name).map(String::as_str)
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name)
        .ok()
        .filter(|value| !value.trim().is_empty())
}

pub fn location(matches: &ArgMatches) -> Result<Location> {
    match option(matches, "db")
        .map(str::to_owned)
        .or_else(|| variable("ROLEBOOK_DB"))
    {
        Some(empty) if empty.trim().is_empty() => Err(usage("--db is empty.")),
        Some(named) => Ok(Location::parse(&named)),
        None => Preferences::load().desktop_file().map(Location::File),
    }
}

/// A server that the desktop app has saved is trusted by the same authority here.
async fn server(matches: &ArgMatches) -> Result<(Client, String)> {
    let url =
        option(matches, "server").ok_or_else(|| usage("Name the server with --server URL."))?;
    // Clap sees a conflict only between options on the same side of the command.
    if option(matches, "db").or(option(matches, "as")).is_some() {
        return Err(usage("--server cannot be used with --db or --as."));
    }
    let address = Remote::new(url, None)?.address().to_owned();
    let given = option(matches, "ca-cert")
        .map(|path| input::read_file(path, 1 << 20))
        .transpose()?
        .map(|pem| String::from_utf8_lossy(&pem).into_owned());
    let remote = Remote::new(
        url,
        given
            .or_else(|| {
                Preferences::load()
                    .connection(&address)?
                    .ca_certificate
                    .clone()
            })
            .as_deref(),
    )?;
    remote.greet().await?;
    Ok((
        Client::new(Backend::Remote(remote), Credential::Anonymous, Via::Cli),
        address,
    ))
}

pub async fn client(matches: &ArgMatches, operation: &Operation) -> Result<Client> {
    let organisation = option(matches, "org").map(str::to_owned);
    if option(matches, "server").is_none() {
        let engine = Engine::open(location(matches)?, engine_options(false)).await?;
        return Ok(Client {
            organisation,
            ..Client::new(
                Backend::Local(engine),
                Credential::Local(option(matches, "as").map(str::to_owned)),
                Via::Cli,
            )
        });
    }
    let (client, address) = server(matches).await?;
    let token = match variable("ROLEBOOK_TOKEN") {
        _ if matches!(operation.audience, Audience::Public | Audience::Local) => return Ok(client),
        Some(token) => Some(Secret::new(token.trim())),
        None => Item::Token(&address).read().await.ok().flatten(),
    };
    let signed_out = || {
        Error::new(
            Code::Unauthenticated,
            format!(
                "You are not signed in to {address}. Run \u{201c}rolebook login\u{201d}, or set \
                 ROLEBOOK_TOKEN to a key."
            ),
        )
    };
    Ok(Client {
        credential: Credential::Token(token.ok_or_else(signed_out)?),
        organisation,
        ..client
    })
}

pub async fn login(matches: &ArgMatches) -> Result<Value> {
    let (client, address) = server(matches).await?;
    let (operation, mut request) = match (option(matches, "provider"), option(matches, "login")) {
        (Some(provider), _) => {
            let show = |url: &str| {
                eprintln!("Open this in a browser on this machine:\n{url}");
                Ok(())
            };
            (
                "sso finish",
                sso::ask_provider(&client, provider, show).await?,
            )
        }
        (None, None) if !input::can_prompt() => {
            return Err(usage("Give an e-mail address or username."));
        }
        (None, login) => {
            let login = login.map_or_else(
                || input::read_line("E-mail or username: "),
                |login| Ok(login.to_owned()),
            )?;
            (
                "auth login",
                json!({ "login": login, "password": input::secret("password", matches.get_flag("password-stdin"))? }),
            )
        }
    };
    (request["totp"], request["remember"]) = (json!(option(matches, "totp")), json!(true));
    let reply = match client.call(operation, request.clone()).await {
        Err(error) if error.code == Code::TotpRequired && input::can_prompt() => {
            request["totp"] = input::read_line("Two-factor code: ")?.into();
            client.call(operation, request).await?
        }
        outcome => outcome?,
    };
    let token = Secret::new(reply["token"].as_str().unwrap_or_default());
    if let Err(mut no_keyring) = Item::Token(&address).write(token.clone()).await {
        Client {
            credential: Credential::Token(token),
            ..client
        }
        .call("auth logout", Value::Null)
        .await?;
        no_keyring
            .message
            .push_str(" Set ROLEBOOK_TOKEN to a key instead.");
        return Err(no_keyring);
    }
    Ok(json!({ "summary": format!("Signed in to {address}."), "expires_at": reply["expires_at"] }))
}

pub async fn logout(matches: &ArgMatches) -> Result<Value> {
    let (client, address) = server(matches).await?;
    if let Some(token) = Item::Token(&address).read().await? {
        let ended = Client {
            credential: Credential::Token(token),
            ..client
        }
        .call("auth logout", Value::Null)
        .await;
        ended.map(drop).or_else(|error| {
            if error.code == Code::Unauthenticated {
                Ok(())
            } else {
                Err(error)
            }
        })?;
        Item::Token(&address).delete().await?;
    }
    Ok(json!({ "summary": format!("Signed out of {address}.") }))
}
