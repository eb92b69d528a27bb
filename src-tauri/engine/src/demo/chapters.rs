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
    staff::{Employee, SITES, employee, slug},
    story::Story,
};
use crate::{Credential, auth::tokens::readable_code};

impl Story {
    pub async fn tell(&self) -> Result<()> {
        self.founding().await?;
        self.first_grants().await?;
        self.projects_and_bots().await?;
        self.everyday().await?;
        self.loose_ends().await?;
        self.days_ago(7);
        let finished = self.review("Oslo, last quarter", 1, 1000).await?;
        self.by(ADMIN, "review close", json!({ "id": finished }))
            .await?;
        self.review("Berlin, this quarter", 0, 8).await?;
        self.upcoming().await?;
        self.access_requests().await?;
        self.expense_requests().await?;
        self.yesterday().await
    }

    async fn founding(&self) -> Result<()> {
        self.days_ago(178);
        let founder = employee(OWNER);
        let init = json!({
            "organisation": "Fernhill Robotics",
            "email": founder.email,
            "name": founder.name,
            "password": readable_code(4)?,
        });
        self.run(Credential::Local(None), "init", init).await?;
        let access = json!({ "content": STANDARD.encode(include_str!("access.toml")) });
        self.by(OWNER, "apply", access).await?;
        for (site, name) in SITES.iter().enumerate() {
            let project = json!({ "slug": slug(site), "name": name });
            self.by(OWNER, "project create", project).await?;
        }
        self.days_ago(176);
        let people = json!({ "content": STANDARD.encode(staff::as_csv(0..IMPORTED)) });
        self.by(OWNER, "import", people).await?;
        Ok(())
    }

    async fn first_grants(&self) -> Result<()> {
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
        Ok(())
    }

    async fn projects_and_bots(&self) -> Result<()> {
        self.days_ago(165);
        let leads = [SITE_LEAD, SITE_LEAD, 16, 26, 36, 46, 56, 66];
        for (site, lead) in leads.into_iter().enumerate() {
            let owner = json!({ "project": slug(site), "owner": who(lead) });
            self.by(ADMIN, "project update", owner).await?;
        }
        let default_role = json!({ "project": slug(10), "default_role": "project_viewer" });
        self.by(ADMIN, "project update", default_role).await?;
        for (name, description) in [
            ("fleet-api", "The device fleet's backend"),
            ("expenses", "The expenses app"),
        ] {
            let bot = json!({ "name": name, "description": description });
            self.by(ADMIN, "bot create", bot).await?;
            self.grant(&format!("bot:{name}"), "application", None)
                .await?;
        }
        let key = json!({ "who": "bot:fleet-api", "name": "Staging" });
        self.by(ADMIN, "key create", key).await?;
        for dormant in [33, 48, 71] {
            self.sign_in(dormant).await?;
        }
        Ok(())
    }

    /// Twenty-odd weeks of hiring, moving and leaving.
    async fn everyday(&self) -> Result<()> {
        for (week, number) in (IMPORTED..200).enumerate() {
            self.days_ago(158 - (week as i64 * 5 + [0, 2, 1, 3][week % 4]));
            let newcomer = employee(number);
            self.hire(&newcomer).await?;
            let other = who(80 + week * 3);
            match week % 6 {
                0 | 3 => {
                    let grant = json!({
                        "holder": newcomer.email,
                        "role": "project_editor",
                        "project": slug(week % 2),
                    });
                    self.by(SITE_LEAD, "grant add", grant).await?;
                }
                1 => {
                    let region = staff::REGIONS[week % 4];
                    let moved = json!({ "who": other, "fields": { "region": region } });
                    self.by(ADMIN, "user update", moved).await?;
                }
                2 => {
                    self.by(ADMIN, "user offboard", json!({ "who": other }))
                        .await?;
                }
                4 if week > 12 => {
                    self.by(OWNER, "user suspend", json!({ "who": other }))
                        .await?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    async fn hire(&self, newcomer: &Employee) -> Result<()> {
        let person = json!({
            "email": newcomer.email,
            "username": newcomer.username,
            "name": newcomer.name,
            "phone": newcomer.phone,
            "fields": {
                "department": newcomer.department,
                "job_title": newcomer.title,
                "region": newcomer.region,
            },
        });
        self.by(ADMIN, "user create", person).await?;
        for group in [newcomer.department, "Staff"] {
            let member = json!({ "group": group, "people": [newcomer.email] });
            self.by(ADMIN, "group add", member).await?;
        }
        Ok(())
    }

    /// Things for the overview to find, and a slip that is undone.
    async fn loose_ends(&self) -> Result<()> {
        self.days_ago(9);
        self.by(ADMIN, "project archive", json!({ "project": slug(11) }))
            .await?;
        self.by(ADMIN, "user delete", json!({ "who": who(86) }))
            .await?;
        let no_region = json!({ "who": who(21), "fields": { "region": null } });
        self.by(ADMIN, "user update", no_region).await?;
        let grant =
            json!({ "holder": "group:Engineering", "role": "project_editor", "project": slug(10) });
        let slip = self.by(ADMIN, "grant remove", grant).await?;
        self.by(ADMIN, "undo", json!({ "revision": slip["revision"] }))
            .await?;
        let webhook = json!({
            "url": format!("https://hooks.{}/rolebook", staff::DOMAIN),
            "description": "Paused: the demo sends nothing",
            "paused": true,
        });
        self.by(ADMIN, "webhook create", webhook).await?;
        Ok(())
    }

    /// Starts a review of a site and decides its first `limit` items. Gives the review's id.
    async fn review(&self, name: &str, site: usize, limit: usize) -> Result<Value> {
        let reviewers = [who(SITE_LEAD), who(OWNER)];
        let start = json!({ "name": name, "reviewers": reviewers, "project": slug(site) });
        let review = self.by(ADMIN, "review start", start).await?;
        let query = json!({ "id": review["id"], "limit": limit });
        let listed = self.by(SITE_LEAD, "review items", query).await?;
        let mut open = listed["items"].as_array().cloned().unwrap_or_default();
        open.retain(|item| item["decide"]["allowed"] == true);
        let mut keep = Vec::new();
        let mut revoke = Vec::new();
        for (number, item) in open.iter().enumerate() {
            if number % 7 == 3 && item["holder_kind"] == "person" && !self.is_persona(item) {
                revoke.push(&item["id"]);
            } else {
                keep.push(&item["id"]);
            }
        }
        for (verdict, items) in [("keep", keep), ("revoke", revoke)] {
            let decision = json!({ "id": review["id"], "verdict": verdict, "items": items });
            self.by(SITE_LEAD, "review decide", decision).await?;
        }
        Ok(review["id"].clone())
    }

    /// Whether a review item is about someone whom the demo can be seen as. They keep their roles.
    fn is_persona(&self, item: &Value) -> bool {
        let state = self.engine.last_state();
        for (_, email) in personas() {
            if let Some(person) = state.directory.account(&email)
                && item["holder"]["id"] == person.id.to_string()
            {
                return true;
            }
        }
        false
    }

    /// Grants that will expire, someone who will leave, and invitations that are still open.
    async fn upcoming(&self) -> Result<()> {
        self.days_ago(4);
        for (person, days) in [(43, 6), (53, 11), (63, 40)] {
            let grant = json!({
                "holder": who(person),
                "role": "project_editor",
                "project": slug(1),
                "until": self.today.plus_days(days),
                "reason": "Covering the winter rollout",
            });
            self.by(SITE_LEAD, "grant add", grant).await?;
        }
        let leaver =
            json!({ "who": who(66), "successor": who(76), "at": self.today.plus_days(19) });
        self.by(ADMIN, "user offboard", leaver).await?;
        let invitees: Vec<String> = (200..203).map(who).collect();
        let invitation = json!({
            "people": invitees,
            "access": [{ "role": "project_viewer", "project": slug(0) }],
        });
        self.by(ADMIN, "invite create", invitation).await?;
        Ok(())
    }

    async fn access_requests(&self) -> Result<()> {
        self.days_ago(3);
        let granted = self.ask(37, 0, "Reconciling Berlin's spare parts").await?;
        let approval = json!({ "id": granted["id"], "comment": "Until the stocktake is done." });
        self.by(SITE_LEAD, "request approve", approval).await?;
        let waiting = self
            .ask(23, 1, "Preparing a customer visit to Oslo")
            .await?;
        let question = json!({ "id": waiting["id"], "comment": "Would viewing be enough?" });
        self.by(SITE_LEAD, "request comment", question).await?;
        self.ask(47, 3, "Year-end audit of the Rotterdam fleet")
            .await?;
        Ok(())
    }

    /// Asks to edit a site for a month.
    async fn ask(&self, person: usize, site: usize, reason: &str) -> Result<Value> {
        let request = json!({
            "role": "project_editor",
            "project": slug(site),
            "reason": reason,
            "until": self.today.plus_days(30),
        });
        self.by(person, "request access", request).await
    }

    async fn expense_requests(&self) -> Result<()> {
        let expenses = [
            (TECHNICIAN, "Torque wrench", "189.00"),
            (EDITOR, "Train to Oslo", "142.50"),
            (VIEWER, "Conference ticket", "690.00"),
        ];
        for (number, (person, title, amount)) in expenses.into_iter().enumerate() {
            let expense = json!({
                "on_behalf_of": who(person),
                "title": title,
                "amount": amount,
                "currency": "EUR",
                "reference": format!("EXP-{}", 2041 + number),
            });
            let bot = Credential::Local(Some("bot:expenses".to_owned()));
            let submitted = self.run(bot, "request expense", expense).await?;
            if number == 0 {
                let approval = json!({ "id": submitted["id"] });
                self.by(APPROVER, "request approve", approval).await?;
            }
        }
        Ok(())
    }

    async fn yesterday(&self) -> Result<()> {
        self.days_ago(1);
        for person in [OWNER, ADMIN, SITE_LEAD, HELP_DESK, EDITOR] {
            self.sign_in(person).await?;
        }
        // These two are turned down, so that the log beside history has something to show.
        let login = json!({ "login": who(ADMIN), "password": "not the password" });
        let guess = self.run(Credential::Anonymous, "auth login", login).await;
        let colleague = json!({ "who": who(HELP_DESK - 2) });
        let overreach = self.by(HELP_DESK, "user suspend", colleague).await;
        if guess.is_ok() || overreach.is_ok() {
            return Err(Error::internal("the demo's refusals went through"));
        }
        Ok(())
    }
}
