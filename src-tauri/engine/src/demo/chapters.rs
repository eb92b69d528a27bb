//! What happens in the demo, from the company's first day in Rolebook until yesterday.

use base64::{Engine as _, engine::general_purpose::STANDARD};
use rolebook_directory::{Error, Result};
use serde_json::{Value, json};

use super::{
    cast::{
        ADMIN, APPROVER, AUDITOR, EDITOR, HELP_DESK, IMPORTED, OWNER, SITE_LEAD, TECHNICIAN,
        VIEWER, personas, who,
    },
    staff,
    staff::{SITES, employee, slug},
    story::Story,
};
use crate::{Credential, auth::tokens::readable_code};

impl Story {
    pub async fn founding(&self) -> Result<()> {
        self.days_ago(178);
        let founder = employee(OWNER);
        let init = json!({ "organisation": "Fernhill Robotics", "email": founder.email, "name": founder.name, "password": readable_code(4)? });
        self.run(Credential::Local(None), "init", init).await?;
        self.by(
            OWNER,
            "apply",
            json!({ "content": STANDARD.encode(include_str!("access.toml")) }),
        )
        .await?;
        for (site, name) in SITES.iter().enumerate() {
            self.by(
                OWNER,
                "project create",
                json!({ "slug": slug(site), "name": name }),
            )
            .await?;
        }
        self.days_ago(176);
        self.by(
            OWNER,
            "import",
            json!({ "content": STANDARD.encode(staff::as_csv(0..IMPORTED)) }),
        )
        .await?;
        self.days_ago(171);
        for (person, role) in [
            (ADMIN, "account_admin"),
            (HELP_DESK, "help_desk"),
            (APPROVER, "expense_approver"),
            (AUDITOR, "auditor"),
        ] {
            self.grant(&who(person), role, None).await?;
        }
        self.grant("group:Staff", "employee", None).await?;
        self.grant("group:Engineering", "project_editor", Some(10))
            .await?;
        self.grant("group:Sales", "project_viewer", Some(0)).await?;
        self.days_ago(165);
        for (site, lead) in [
            (0, SITE_LEAD),
            (1, SITE_LEAD),
            (2, 16),
            (3, 26),
            (4, 36),
            (5, 46),
            (6, 56),
            (7, 66),
        ] {
            self.by(
                ADMIN,
                "project update",
                json!({ "project": slug(site), "owner": who(lead) }),
            )
            .await?;
        }
        self.by(
            ADMIN,
            "project update",
            json!({ "project": slug(10), "default_role": "project_viewer" }),
        )
        .await?;
        for (bot, description) in [
            ("fleet-api", "The device fleet's backend"),
            ("expenses", "The expenses app"),
        ] {
            self.by(
                ADMIN,
                "bot create",
                json!({ "name": bot, "description": description }),
            )
            .await?;
            self.grant(&format!("bot:{bot}"), "application", None)
                .await?;
        }
        self.by(
            ADMIN,
            "key create",
            json!({ "who": "bot:fleet-api", "name": "Staging" }),
        )
        .await?;
        for dormant in [33, 48, 71] {
            self.sign_in(dormant).await?;
        }
        Ok(())
    }

    /// Twenty-odd weeks of hiring, moving and leaving.
    pub async fn everyday(&self) -> Result<()> {
        for (week, hire) in (IMPORTED..200).enumerate() {
            self.days_ago(158 - (week as i64 * 5 + [0, 2, 1, 3][week % 4]));
            let new = employee(hire);
            let fields = json!({ "department": new.department, "job_title": new.title, "region": new.region });
            self.by(ADMIN, "user create", json!({ "email": new.email, "username": new.username, "name": new.name, "phone": new.phone, "fields": fields })).await?;
            for group in [new.department, "Staff"] {
                self.by(
                    ADMIN,
                    "group add",
                    json!({ "group": group, "people": [new.email] }),
                )
                .await?;
            }
            let other = who(80 + week * 3);
            match week % 6 {
                0 | 3 => {
                    self.by(
                        SITE_LEAD,
                        "grant add",
                        json!({ "holder": new.email, "role": "project_editor", "project": slug(week % 2) }),
                    )
                    .await?
                }
                1 => {
                    self.by(
                        ADMIN,
                        "user update",
                        json!({ "who": other, "fields": { "region": staff::REGIONS[week % 4] } }),
                    )
                    .await?
                }
                2 => self.by(ADMIN, "user offboard", json!({ "who": other })).await?,
                4 if week > 12 => self.by(OWNER, "user suspend", json!({ "who": other })).await?,
                _ => continue,
            };
        }
        Ok(())
    }

    pub async fn lately(&self) -> Result<()> {
        self.days_ago(9);
        self.by(ADMIN, "project archive", json!({ "project": slug(11) }))
            .await?;
        self.by(ADMIN, "user delete", json!({ "who": who(86) }))
            .await?;
        self.by(
            ADMIN,
            "user update",
            json!({ "who": who(21), "fields": { "region": null } }),
        )
        .await?;
        let slip = self
            .by(
                ADMIN,
                "grant remove",
                json!({ "holder": "group:Engineering", "role": "project_editor", "project": slug(10) }),
            )
            .await?;
        self.by(ADMIN, "undo", json!({ "revision": slip["revision"] }))
            .await?;
        let hook = json!({ "url": format!("https://hooks.{}/rolebook", staff::DOMAIN), "description": "Paused: the demo sends nothing", "paused": true });
        self.by(ADMIN, "webhook create", hook).await?;

        self.days_ago(7);
        for (name, site, close) in [
            ("Oslo, last quarter", 1, true),
            ("Berlin, this quarter", 0, false),
        ] {
            let review = self
                .by(
                    ADMIN,
                    "review start",
                    json!({ "name": name, "reviewers": [who(SITE_LEAD), who(OWNER)], "project": slug(site) }),
                )
                .await?;
            let listed = self
                .by(
                    SITE_LEAD,
                    "review items",
                    json!({ "id": review["id"], "limit": if close { 1000 } else { 8 } }),
                )
                .await?;
            let cast = |item: &&Value| {
                personas().iter().any(|(_, email)| {
                    self.engine
                        .last_state()
                        .directory
                        .account(email)
                        .is_some_and(|p| item["holder"]["id"] == p.id.to_string())
                })
            };
            let open = listed["items"]
                .as_array()
                .into_iter()
                .flatten()
                .filter(|item| item["decide"]["allowed"] == true);
            let (revoke, keep): (Vec<_>, Vec<_>) = open.enumerate().partition(|(at, item)| {
                at % 7 == 3 && !cast(item) && item["holder_kind"] == "person"
            });
            for (verdict, items) in [("keep", keep), ("revoke", revoke)] {
                let items: Vec<&Value> = items.iter().map(|(_, item)| &item["id"]).collect();
                self.by(
                    SITE_LEAD,
                    "review decide",
                    json!({ "id": review["id"], "verdict": verdict, "items": items }),
                )
                .await?;
            }
            if close {
                self.by(ADMIN, "review close", json!({ "id": review["id"] }))
                    .await?;
            }
        }

        self.days_ago(4);
        for (person, days) in [(43, 6), (53, 11), (63, 40)] {
            let grant = json!({ "holder": who(person), "role": "project_editor", "project": slug(1), "until": self.today.plus_days(days), "reason": "Covering the winter rollout" });
            self.by(SITE_LEAD, "grant add", grant).await?;
        }
        self.by(
            ADMIN,
            "user offboard",
            json!({ "who": who(66), "successor": who(76), "at": self.today.plus_days(19) }),
        )
        .await?;
        let invitees: Vec<String> = (200..203).map(who).collect();
        self.by(
            ADMIN,
            "invite create",
            json!({ "people": invitees, "access": [{ "role": "project_viewer", "project": slug(0) }] }),
        )
        .await?;
        self.requests().await?;

        self.days_ago(1);
        for person in [OWNER, ADMIN, SITE_LEAD, HELP_DESK, EDITOR] {
            self.sign_in(person).await?;
        }
        // These two are turned down, so that the log beside history has something to show.
        let guess = self
            .run(
                Credential::Anonymous,
                "auth login",
                json!({ "login": who(ADMIN), "password": "not the password" }),
            )
            .await;
        let overreach = self
            .by(
                HELP_DESK,
                "user suspend",
                json!({ "who": who(HELP_DESK - 2) }),
            )
            .await;
        guess.or(overreach).map_or(Ok(()), |_| {
            Err(Error::internal("the demo's refusals went through"))
        })
    }

    async fn requests(&self) -> Result<()> {
        self.days_ago(3);
        let ask = |site: usize, reason: &str| json!({ "role": "project_editor", "project": slug(site), "reason": reason, "until": self.today.plus_days(30) });
        let granted = self
            .by(
                37,
                "request access",
                ask(0, "Reconciling Berlin's spare parts"),
            )
            .await?;
        self.by(
            SITE_LEAD,
            "request approve",
            json!({ "id": granted["id"], "comment": "Until the stocktake is done." }),
        )
        .await?;
        let waiting = self
            .by(
                23,
                "request access",
                ask(1, "Preparing a customer visit to Oslo"),
            )
            .await?;
        self.by(
            SITE_LEAD,
            "request comment",
            json!({ "id": waiting["id"], "comment": "Would viewing be enough?" }),
        )
        .await?;
        self.by(
            47,
            "request access",
            ask(3, "Year-end audit of the Rotterdam fleet"),
        )
        .await?;
        for (number, (person, title, amount)) in [
            (TECHNICIAN, "Torque wrench", "189.00"),
            (EDITOR, "Train to Oslo", "142.50"),
            (VIEWER, "Conference ticket", "690.00"),
        ]
        .into_iter()
        .enumerate()
        {
            let expense = json!({ "on_behalf_of": who(person), "title": title, "amount": amount, "currency": "EUR", "reference": format!("EXP-{}", 2041 + number) });
            let submitted = self
                .run(
                    Credential::Local(Some("bot:expenses".to_owned())),
                    "request expense",
                    expense,
                )
                .await?;
            if number == 0 {
                self.by(
                    APPROVER,
                    "request approve",
                    json!({ "id": submitted["id"] }),
                )
                .await?;
            }
        }
        Ok(())
    }
}
