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

/// An environment variable, unless it is unset or blank.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok()?;
    (!value.trim().is_empty()).then_some(value)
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

/// A server that has answered, and a client for it that is not signed in.
struct Server {
    client: Client,
    address: String,
}

async fn server(matches: &ArgMatches) -> Result<Server> {
    let Some(url) = option(matches, "server") else {
        return Err(usage("Name the server with --server URL."));
    };
    // Clap sees a conflict only between options on the same side of the command.
    if option(matches, "db").or(option(matches, "as")).is_some() {
        return Err(usage("--server cannot be used with --db or --as."));
    }
    let address = Remote::new(url, None)?.address().to_owned();
    let remote = Remote::new(url, ca_certificate(matches, &address)?.as_deref())?;
    remote.greet().await?;
    let client = Client::new(Backend::Remote(remote), Credential::Anonymous, Via::Cli);
    Ok(Server { client, address })
}

/// A server that the desktop app has saved is trusted by the same authority here.
fn ca_certificate(matches: &ArgMatches, address: &str) -> Result<Option<String>> {
    if let Some(path) = option(matches, "ca-cert") {
        let pem = input::read_file(path, 1 << 20)?;
        return Ok(Some(String::from_utf8_lossy(&pem).into_owned()));
    }
    let preferences = Preferences::load();
    let saved = preferences.connection(address);
    Ok(saved.and_then(|saved| saved.ca_certificate.clone()))
}

pub async fn client(matches: &ArgMatches, operation: &Operation) -> Result<Client> {
    let organisation = option(matches, "org").map(str::to_owned);
    if option(matches, "server").is_none() {
        let engine = Engine::open(location(matches)?, engine_options(false)).await?;
        let credential = Credential::Local(option(matches, "as").map(str::to_owned));
        let client = Client::new(Backend::Local(engine), credential, Via::Cli);
        return Ok(Client {
            organisation,
            ..client
        });
    }
    let Server { client, address } = server(matches).await?;
    if matches!(operation.audience, Audience::Public | Audience::Local) {
        return Ok(client);
    }
    let token = token_for(&address).await?;
    Ok(Client {
        organisation,
        ..client.with_token(token)
    })
}

async fn token_for(address: &str) -> Result<Secret> {
    if let Some(token) = variable("ROLEBOOK_TOKEN") {
        return Ok(Secret::new(token.trim()));
    }
    // Having no keyring is one more way of not being signed in.
    if let Ok(Some(token)) = Item::Token(address).read().await {
        return Ok(token);
    }
    Err(Error::new(
        Code::Unauthenticated,
        format!(
            "You are not signed in to {address}. Run \u{201c}rolebook login\u{201d}, or set \
             ROLEBOOK_TOKEN to a key."
        ),
    ))
}

fn show_sign_in_page(url: &str) -> Result<()> {
    eprintln!("Open this in a browser on this machine:\n{url}");
    Ok(())
}

/// Gives the input for "auth login".
fn ask_password(matches: &ArgMatches) -> Result<Value> {
    let login = match option(matches, "login") {
        Some(login) => login.to_owned(),
        None if input::can_prompt() => input::read_line("E-mail or username: ")?,
        None => return Err(usage("Give an e-mail address or username.")),
    };
    let password = input::secret("password", matches.get_flag("password-stdin"))?;
    Ok(json!({ "login": login, "password": password }))
}

pub async fn login(matches: &ArgMatches) -> Result<Value> {
    let Server { client, address } = server(matches).await?;
    let (operation, mut request) = match option(matches, "provider") {
        Some(provider) => {
            let answer = sso::ask_provider(&client, provider, show_sign_in_page).await?;
            ("sso finish", answer)
        }
        None => ("auth login", ask_password(matches)?),
    };
    request["totp"] = json!(option(matches, "totp"));
    request["remember"] = json!(true);
    let reply = match client.call(operation, request.clone()).await {
        Err(error) if error.code == Code::TotpRequired && input::can_prompt() => {
            request["totp"] = input::read_line("Two-factor code: ")?.into();
            client.call(operation, request).await?
        }
        outcome => outcome?,
    };
    let token = Secret::new(reply["token"].as_str().unwrap_or_default());
    if let Err(mut no_keyring) = Item::Token(&address).write(token.clone()).await {
        // A sign-in that cannot be kept is ended.
        let client = client.with_token(token);
        client.call("auth logout", Value::Null).await?;
        no_keyring
            .message
            .push_str(" Set ROLEBOOK_TOKEN to a key instead.");
        return Err(no_keyring);
    }
    Ok(json!({ "summary": format!("Signed in to {address}."), "expires_at": reply["expires_at"] }))
}

pub async fn logout(matches: &ArgMatches) -> Result<Value> {
    let Server { client, address } = server(matches).await?;
    if let Some(token) = Item::Token(&address).read().await? {
        let client = client.with_token(token);
        // A sign-in that has ended already is no failure.
        if let Err(error) = client.call("auth logout", Value::Null).await
            && error.code != Code::Unauthenticated
        {
            return Err(error);
        }
        Item::Token(&address).delete().await?;
    }
    Ok(json!({ "summary": format!("Signed out of {address}.") }))
}
