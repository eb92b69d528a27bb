//! Roles and people that several tests share.

use super::*;

pub const HELP_DESK: &str = r#"
[[role]]
slug = "help_desk"
may_assign = ["project_viewer"]

[[role.rule]]
allow = [
    "rolebook/user:read",
    "rolebook/user:create",
    "rolebook/user:update",
    "rolebook/grant:manage",
    "rolebook/history:read",
    "rolebook/access:check",
]
where = [{ field = "region", op = "equals", value = "${user.region}" }]
hide = ["phone"]

[[role.rule]]
allow = ["rolebook/group:manage"]
"#;

pub const BLOG: &str = r#"
[[permission]]
name = "blog/article:read"
level = "viewer"

[[permission]]
name = "blog/article:update"
level = "editor"

[[permission]]
name = "blog/article:publish"

[[role]]
slug = "contributor"
name = "Contributor"
inherits = ["project_viewer"]

[[role.rule]]
allow = ["blog/article:update"]
where = [{ field = "authoredBy", op = "equals", value = "${user.handle}" }]
hide = ["cost"]
"#;

/// A help desk in the north, with `nora` in its region and `sam` outside it, and the project
/// `alpha`.
pub async fn help_desk(world: &World) -> Caller {
    world.system.apply(HELP_DESK).await;
    world.system.projects(&["alpha"]).await;
    let people = "username,email,phone,region,access\ndesk,desk@example.test,,north,help_desk\n\
                  nora,nora@example.test,555-0101,north,\nsam,sam@example.test,555-0102,south,";
    world.system.import(people).await;
    world.sign_in("desk").await
}

/// The organisation Beta, owned by `bea`, who belongs to no other.
pub async fn beta(w: &World) -> Caller {
    w.owner
        .ok(
            "org create",
            json!({ "slug": "beta", "owner": "bea@example.test" }),
        )
        .await;
    w.system
        .within("beta")
        .ok(
            "user set-password",
            json!({ "who": "bea@example.test", "password": PASSWORD }),
        )
        .await;
    w.log_in("bea@example.test", PASSWORD).await.unwrap()
}

/// Sets up a mail server that nothing answers at, so that mail stays in the outbox.
pub async fn queue_mail(w: &World) {
    let mail = json!({
        "host": "127.0.0.1",
        "port": 1,
        "security": "none",
        "from": "rolebook@example.test",
    });
    w.system
        .ok("settings update", json!({ "mail": mail }))
        .await;
}

/// A mail server on loopback, and what it has been sent.
pub struct Mailbox(pub Running);

impl Mailbox {
    pub async fn set_up(w: &World) -> Self {
        let tls = Certificates::write_to(w.folder.path());
        let smtp = Running::python(
            "tests/peers/smtp_server.py",
            &["none", &tls.certificate_file, &tls.key_file, "0"],
        );
        let mail = json!({
            "host": "127.0.0.1",
            "port": smtp.json(),
            "security": "none",
            "from": "rolebook@example.test",
        });
        w.system
            .ok("settings update", json!({ "mail": mail }))
            .await;
        Self(smtp)
    }

    /// Sends what is waiting, and gives the code in the next mail to this address with this in its
    /// subject.
    pub async fn code(&self, w: &World, to: &str, subject: &str) -> String {
        w.engine.deliver_due().await.unwrap();
        loop {
            let mail = self.0.json();
            if mail["to"] == json!([to]) && text(&mail["headers"]["Subject"]).contains(subject) {
                return code_in(&mail).unwrap();
            }
        }
    }
}

pub fn code_in(mail: &Value) -> Option<String> {
    let is_code = |word: &&str| word.len() == 29 && word.split('-').count() == 5;
    text(&mail["text"])
        .split_whitespace()
        .find(is_code)
        .map(str::to_owned)
}
