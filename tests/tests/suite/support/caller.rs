//! Someone who runs operations, with shorthands for the common ones.

use rolebook_client::{Backend, CallOptions, Client, Remote};
use rolebook_directory::{Code, Error, Secret};
use rolebook_engine::{Credential, Engine, Via};
use serde_json::{Value, json};

use super::values::{column, encoded, grant, sorted, text};

#[derive(Clone)]
pub struct Caller(pub Client);

impl Caller {
    pub async fn call(&self, operation: &str, input: Value) -> Result<Value, Error> {
        self.0.call(operation, input).await
    }

    pub async fn dry(&self, operation: &str, input: Value) -> Result<Value, Error> {
        self.0
            .call_with(
                operation,
                input,
                CallOptions {
                    dry_run: true,
                    ..CallOptions::default()
                },
            )
            .await
    }

    pub async fn ok(&self, operation: &str, input: Value) -> Value {
        self.call(operation, input.clone())
            .await
            .unwrap_or_else(|error| panic!("{operation} {input:.300} failed: {error:?}"))
    }

    pub async fn fails(&self, operation: &str, input: Value, code: Code) -> Error {
        let error = self
            .call(operation, input.clone())
            .await
            .err()
            .unwrap_or_else(|| panic!("{operation} {input:.300} went through"));
        assert_eq!(error.code, code, "{operation} {input:.300}: {error}");
        error
    }

    pub fn within(&self, organisation: &str) -> Self {
        Self(Client {
            organisation: Some(organisation.to_owned()),
            ..self.0.clone()
        })
    }

    /// Whoever holds the database, acting as this person.
    pub fn acting_as(&self, person: &str) -> Self {
        Self(Client {
            credential: Credential::Local(Some(person.to_owned())),
            ..self.0.clone()
        })
    }

    pub fn with_token(&self, reply: &Value) -> Self {
        Self(Client {
            credential: Credential::Token(Secret::new(text(&reply["token"]))),
            organisation: None,
            ..self.0.clone()
        })
    }

    /// The header with which this caller signs in.
    pub fn authorization(&self) -> String {
        let Credential::Token(token) = &self.0.credential else {
            panic!("this caller has no token")
        };
        format!("Bearer {}", token.expose())
    }

    pub async fn person(&self, who: &str) -> Value {
        self.ok("user show", json!({ "who": who })).await
    }

    /// Adds people, each with a username and an address at example.test.
    pub async fn add(&self, usernames: &[&str]) {
        for name in usernames {
            self.ok(
                "user create",
                json!({ "username": name, "email": format!("{name}@example.test") }),
            )
            .await;
        }
    }

    pub async fn projects(&self, slugs: &[&str]) {
        for slug in slugs {
            self.ok("project create", json!({ "slug": slug })).await;
        }
    }

    /// `access` is `role` or `role@project`.
    pub async fn grant(&self, holder: &str, access: &str) -> Value {
        self.ok("grant add", grant(holder, access)).await
    }

    /// `question` is `permission` or `permission@project`.
    pub async fn check(&self, who: &str, question: &str, record: Value) -> Value {
        let (permission, project) = question
            .split_once('@')
            .map_or((question, None), |(permission, project)| {
                (permission, Some(project))
            });
        self.ok(
            "check",
            json!({ "who": who, "permission": permission, "project": project, "record": record }),
        )
        .await
    }

    pub async fn may(&self, who: &str, question: &str) -> bool {
        self.check(who, question, Value::Null).await["allowed"] == true
    }

    pub async fn apply(&self, toml: &str) -> Value {
        self.ok("apply", json!({ "content": encoded(toml) })).await
    }

    pub async fn import(&self, file: impl AsRef<[u8]>) -> Value {
        self.ok("import", json!({ "content": encoded(file) })).await
    }

    pub async fn usernames(&self, filter: Value) -> Vec<String> {
        sorted(
            column(&self.ok("user list", filter).await, "/username")
                .into_iter()
                .map(str::to_owned)
                .collect(),
        )
    }
}

pub fn system_of(engine: &Engine) -> Caller {
    Caller(Client::new(
        Backend::Local(engine.clone()),
        Credential::Local(None),
        Via::Cli,
    ))
}

pub fn remote(url: &str, authority: Option<&str>) -> Caller {
    Caller(Client::new(
        Backend::Remote(Remote::new(url, authority).unwrap()),
        Credential::Anonymous,
        Via::Api,
    ))
}
