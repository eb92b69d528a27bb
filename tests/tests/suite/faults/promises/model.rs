//! What the test knows and Rolebook does not: who really holds each address, code, password and
//! sign-in.

use std::collections::{BTreeMap, BTreeSet};

use super::snapshot::Snapshot;
use crate::support::{company::Mailbox, provider::Provider, *};

/// Each belongs to one human, who alone reads its mail and signs in to it at the provider.
pub const ADDRESSES: [&str; 3] = ["cfo@example.test", "nora@example.test", "sam@example.test"];
pub const USERNAMES: [&str; 3] = ["u0", "u1", "u2"];
pub const ROLES: [&str; 4] = [
    "project_viewer",
    "project_viewer",
    "project_editor",
    "account_admin",
];

/// The human behind a credential: the holder of an address, or with `None` an admin who holds none
/// of them.
pub type Human = Option<&'static str>;

#[derive(Clone)]
pub struct Password {
    pub account: Value,
    pub holder: Human,
    pub text: String,
}

#[derive(Clone)]
pub struct SignIn {
    pub account: Value,
    pub holder: Human,
    pub caller: Caller,
    /// It was opened with a second factor, or set one up.
    pub second_factor: bool,
}

#[derive(Clone)]
pub struct IssuedCode {
    pub account: Value,
    /// The address that it went to.
    pub address: Value,
    pub token: String,
    /// An admin was shown it, who may use it as the account's holder could.
    pub shown_to_admin: bool,
    /// The invitation's record, if it is one.
    pub invitation: Value,
}

/// Someone who makes changes from the admin side.
#[derive(Clone)]
pub struct Admin {
    pub name: &'static str,
    pub id: Value,
    pub org: Value,
    pub caller: Caller,
    pub by_key: bool,
}

/// A history entry that has not been undone.
pub struct Standing {
    pub revision: u64,
    pub before: Snapshot,
    pub touched: BTreeSet<String>,
}

pub struct Model {
    pub w: World,
    pub random: fastrand::Rng,
    pub provider: Provider,
    pub mailbox: Mailbox,
    pub mails_read: u64,
    pub scim: Http,
    pub admins: Vec<Admin>,
    pub passwords: Vec<Password>,
    pub sign_ins: Vec<SignIn>,
    pub codes: Vec<IssuedCode>,
    /// Unused recovery codes, by account.
    pub recovery_codes: BTreeMap<String, Vec<Value>>,
    /// From a grant that only an invitation gave to that invitation.
    pub invited_grants: BTreeMap<String, Value>,
    pub standing: Vec<Standing>,
    pub went_through: Vec<&'static str>,
    seed: u64,
    story: Vec<String>,
    stop_server: tokio::sync::oneshot::Sender<()>,
}

const DESK: &str = "[[role]]\nslug = 'desk'\nmay_assign = \
                    ['project_viewer']\n[[role.rule]]\nallow = ['rolebook/user:read', \
                    'rolebook/user:create', 'rolebook/user:update', 'rolebook/grant:manage', \
                    'rolebook/group:manage', 'rolebook/history:read']";

/// Serves the world's own engine, so that SCIM goes by the same clock.
async fn serve(w: &World) -> (String, tokio::sync::oneshot::Sender<()>) {
    let ((ready, url), (stop, stopped)) = (
        tokio::sync::oneshot::channel(),
        tokio::sync::oneshot::channel(),
    );
    let listen = "127.0.0.1:0".parse().unwrap();
    let config = rolebook_server::Config {
        listen,
        tls: None,
        trusted_proxies: Vec::new(),
        allow_http: false,
    };
    let announce = |url: &str| ready.send(url.to_owned()).unwrap();
    tokio::spawn(rolebook_server::serve(
        w.engine.clone(),
        config,
        announce,
        async { drop(stopped.await) },
    ));
    (url.await.unwrap(), stop)
}

impl Model {
    pub async fn new(seed: u64) -> Self {
        let w = World::new(Way::Sqlite).await;
        w.system.apply(DESK).await;
        let signed_in = [
            ("owner", w.owner.clone(), "acme"),
            ("bea", company::beta(&w).await, "beta"),
            ("ada", w.hire("ada", "account_admin").await, "acme"),
            ("desk", w.hire("desk", "desk").await, "acme"),
        ];
        let mut admins = Vec::new();
        for (name, caller, org) in signed_in {
            let caller = caller.within(org);
            let me = caller.ok("me", json!({})).await;
            admins.push(Admin {
                name,
                id: me["id"].clone(),
                org: me["organisation"]["id"].clone(),
                caller,
                by_key: false,
            });
        }
        for (name, at) in [("the owner's key", 0), ("ada's key", 2)] {
            let Admin { id, caller, .. } = &admins[at];
            let key = caller.with_token(
                &caller
                    .ok("key create", json!({ "who": id, "name": "k" }))
                    .await,
            );
            admins.push(Admin {
                name,
                caller: key,
                by_key: true,
                ..admins[at].clone()
            });
        }
        for org in ["acme", "beta"] {
            w.system
                .within(org)
                .apply(
                    "[[project]]\nslug = 'a'\n[[group]]\nname = 'g'\n[[grant]]\nto = \
                     'group:g'\nrole = 'project_editor'",
                )
                .await;
        }
        let mappings = json!([{ "group": "staff", "role": "project_viewer" }]);
        let home = if seed.is_multiple_of(2) {
            "acme"
        } else {
            "beta"
        };
        let provider = Provider::start(
            &w,
            json!({
                "activate_domains": ["example.test"],
                "mappings": mappings,
                "organisation": home,
            }),
        )
        .await;
        let (url, stop_server) = serve(&w).await;
        Self {
            random: fastrand::Rng::with_seed(seed),
            provider,
            mailbox: Mailbox::set_up(&w).await,
            mails_read: 0,
            scim: Http::new(&url).with("authorization", &admins[5].caller.authorization()),
            admins,
            passwords: Vec::new(),
            sign_ins: Vec::new(),
            codes: Vec::new(),
            recovery_codes: BTreeMap::new(),
            invited_grants: BTreeMap::new(),
            standing: Vec::new(),
            went_through: Vec::new(),
            seed,
            story: Vec::new(),
            stop_server,
            w,
        }
    }

    /// Gives the operations that went through.
    pub async fn finish(self) -> Vec<&'static str> {
        self.stop_server.send(()).unwrap();
        self.went_through
    }

    pub fn tell(&mut self, line: String) {
        self.story.push(line);
    }

    /// Fails the test with the story so far, unless the promise holds.
    pub fn promise(&self, holds: bool, broken: impl std::fmt::Display) {
        assert!(
            holds,
            "{}\n\nBroken with ROLEBOOK_TEST_SEED={}: {broken}",
            self.story.join("\n"),
            self.seed
        );
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    /// One of the last few, which are the likeliest to be alive.
    pub fn pick_recent<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        let recent = &items[items.len().saturating_sub(3)..];
        (!recent.is_empty()).then(|| self.pick(recent))
    }

    pub fn an_admin(&mut self) -> Admin {
        let at = self.pick(&[0, 1, 1, 2, 2, 2, 3, 4, 5]);
        self.admins[at].clone()
    }

    pub fn new_password(&self) -> String {
        format!("{PASSWORD} {}", self.story.len())
    }

    /// Sends all that is waiting, and gives the mail that was not read before.
    pub async fn new_mail(&mut self) -> Vec<Value> {
        // Erasures and changes of address delete mail from the outbox, so a last one marks the end.
        eventually("the outbox is empty", async || {
            self.w.engine.deliver_due().await.unwrap();
            !column(&self.w.system.ok("mail list", json!({})).await, "/state").contains(&"waiting")
        })
        .await;
        self.mails_read += 1;
        let mark = format!("mark{}@example.test", self.mails_read);
        self.w.system.ok("mail test", json!({ "to": mark })).await;
        std::iter::repeat_with(|| self.mailbox.0.json())
            .take_while(|mail| mail["to"] != json!([mark]))
            .collect()
    }
}
