//! Requests, offboarding, reviews and findings.

use crate::support::*;

fn id(of: &Value) -> Value {
    json!({ "id": of["id"] })
}

#[apply(every_way)]
async fn an_access_request_goes_to_those_who_could_give_it_and_is_decided_once(w: World) {
    w.owner.projects(&["a", "b"]).await;
    let (lead, other_lead, bo) = (
        w.hire("lead", "project_admin@a").await,
        w.hire("other", "project_admin@b").await,
        w.hire("bo", "project_viewer@b").await,
    );
    let request = bo
        .ok(
            "request access",
            json!({
                "role": "project_editor",
                "project": "a",
                "reason": "Launch",
                "until": w.in_days(5),
            }),
        )
        .await;
    assert_eq!(lead.ok("me", json!({})).await["requests_waiting"], 1);
    other_lead
        .fails("request approve", id(&request), Code::NotFound)
        .await;
    bo.fails("request approve", id(&request), Code::Refused)
        .await;
    lead.ok(
        "request comment",
        json!({ "id": request["id"], "comment": "Why?" }),
    )
    .await;
    assert_eq!(
        column(
            &bo.ok("request show", id(&request)).await["comments"],
            "/text"
        ),
        ["Why?"]
    );

    // The second approver works in another process.
    let elsewhere = system_of(&w.reopen().await);
    let (first, second) = tokio::join!(
        lead.call("request approve", id(&request)),
        elsewhere.call("request approve", id(&request))
    );
    assert_eq!(first.err().xor(second.err()).unwrap().code, Code::Conflict);
    let granted = &w.owner.person("bo").await["access"][1];
    assert_eq!(
        (&granted["source"], &granted["until"]),
        (&json!("request"), &request["until"])
    );

    let second = bo
        .ok(
            "request access",
            json!({ "role": "account_admin", "reason": "All of it" }),
        )
        .await;
    lead.fails("request approve", id(&second), Code::NotFound)
        .await;
    w.owner
        .fails("request withdraw", id(&second), Code::Forbidden)
        .await;
    assert_eq!(
        bo.ok("request withdraw", id(&second)).await["state"],
        "withdrawn"
    );
}

#[apply(every_way)]
async fn an_expense_goes_to_its_approvers_or_else_to_account_admins(w: World) {
    w.owner
        .ok(
            "role create",
            json!({ "slug": "staff", "can_request": true }),
        )
        .await;
    w.owner
        .ok(
            "role create",
            json!({
                "slug": "finance",
                "can_approve": true,
                "approver_for": ["staff"],
                "inherits": ["staff"],
            }),
        )
        .await;
    w.owner
        .ok(
            "role create",
            json!({ "slug": "app", "rules": [{ "allow": ["rolebook/request:submit"] }] }),
        )
        .await;
    w.owner.import("username,access\neve,staff\nplain,").await;
    let (fin, app) = (
        w.hire("fin", "finance").await,
        w.owner.with_token(&w.bot_key("expenses", "app").await),
    );
    let expense = |person: &str, amount: &str| {
        json!({
            "on_behalf_of": person,
            "title": "Train",
            "amount": amount,
            "currency": "EUR",
            "reference": person,
        })
    };
    app.fails("request expense", expense("plain", "1"), Code::Forbidden)
        .await;
    for amount in ["0", "-1", "1,50", "1e3"] {
        app.fails("request expense", expense("eve", amount), Code::Invalid)
            .await;
    }
    let eves = app.ok("request expense", expense("eve", "42.10")).await;
    w.owner
        .fails("request approve", id(&eves), Code::Forbidden)
        .await;
    fin.ok(
        "request reject",
        json!({ "id": eves["id"], "comment": "Take the bus" }),
    )
    .await;
    let outcome = &app.ok("request list", json!({ "reference": "eve" })).await["items"][0];
    assert_eq!(
        (&outcome["state"], &outcome["amount"]),
        (&json!("rejected"), &json!("42.10"))
    );

    let fins = fin.ok("request expense", expense("fin", "5")).await;
    fin.fails("request approve", id(&fins), Code::Refused).await;
    w.owner.ok("request approve", id(&fins)).await;
}

/// An admin who owns a project, and has a key, a request and an invitation going.
async fn busy_admin(w: &World) -> (Caller, Caller, Value) {
    let ada = w.hire("ada", "account_admin").await;
    w.owner.add(&["heir"]).await;
    ada.projects(&["a"]).await;
    ada.ok(
        "request expense",
        json!({ "title": "Cake", "amount": "9", "currency": "EUR" }),
    )
    .await;
    let invited = ada
        .ok("user create", json!({ "username": "new", "invite": true }))
        .await;
    let key = ada.with_token(
        &ada.ok("key create", json!({ "who": "ada", "name": "laptop" }))
            .await,
    );
    (ada, key, invited)
}

async fn assert_gone(w: &World, (ada, key, invited): (Caller, Caller, Value)) {
    assert_eq!(w.owner.person("ada").await["status"], "inactive");
    assert_eq!(
        w.owner.ok("project show", json!({ "project": "a" })).await["owner"]["name"],
        "heir@example.test"
    );
    assert_eq!(
        column(&w.owner.ok("request list", json!({})).await, "/state"),
        ["cancelled"]
    );
    w.owner.ok("user activate", who("ada")).await;
    w.anonymous
        .fails(
            "invite redeem",
            json!({ "token": invited["token"], "password": NEW_PASSWORD }),
            Code::Invalid,
        )
        .await;
    for ended in [ada, key] {
        ended.fails("me", json!({}), Code::Unauthenticated).await;
    }
}

#[apply(every_way)]
async fn offboarding_ends_everything_in_one_step(w: World) {
    let held = busy_admin(&w).await;
    w.owner
        .fails("user offboard", who("ada"), Code::SuccessorRequired)
        .await;
    let receipt = w
        .owner
        .ok(
            "user offboard",
            json!({ "who": "ada", "successor": "heir" }),
        )
        .await;
    assert_eq!(
        (
            column(&receipt["keys"], "/name"),
            &receipt["requests"],
            &receipt["invitations"]
        ),
        (vec!["laptop"], &json!(1), &json!(1))
    );
    assert_gone(&w, held).await;
}

#[apply(on_both_databases)]
async fn a_scheduled_end_holds_though_nothing_ran_at_that_moment(w: World) {
    let held = busy_admin(&w).await;
    w.owner
        .ok(
            "user offboard",
            json!({ "who": "ada", "successor": "heir", "at": w.in_days(2) }),
        )
        .await;
    held.1.ok("user list", json!({})).await;
    w.pass(3 * 86_400);
    held.1
        .fails("user list", json!({}), Code::Unauthenticated)
        .await;
    assert_eq!(
        w.owner.ok("history list", json!({})).await["items"][0]["actor"],
        "The schedule"
    );
    assert_gone(&w, held).await;
}

#[apply(every_way)]
async fn closing_a_review_applies_its_revocations_as_one_change(w: World) {
    w.owner
        .import(
            "username,access\nkept,project_viewer@a\ngone,project_editor@a|project_viewer@b\nlost,\
             project_viewer@a",
        )
        .await;
    let rita = w.hire("rita", "project_viewer@a").await;
    let review = w
        .owner
        .ok(
            "review start",
            json!({ "name": "Q1", "reviewers": ["rita"], "project": "a" }),
        )
        .await;
    let items = rita.ok("review items", id(&review)).await;
    assert_eq!(
        column(&items, "/holder/name"),
        ["gone", "kept", "lost", "rita@example.test"]
    );
    let decide = |verdict: &str, at: &[usize]| {
        json!({
            "id": review["id"],
            "verdict": verdict,
            "items": Vec::from_iter(at.iter().map(|at| &items["items"][at]["id"])),
        })
    };
    rita.fails("review decide", decide("keep", &[3]), Code::Refused)
        .await;
    w.owner
        .fails("review decide", decide("keep", &[1]), Code::Forbidden)
        .await;
    rita.ok("review decide", decide("keep", &[1])).await;
    rita.ok("review decide", decide("revoke", &[0, 2])).await;
    assert!(w.owner.may("gone", "rolebook/project:read@a").await);

    rita.fails("review close", id(&review), Code::Forbidden)
        .await;
    let closed = w.owner.ok("review close", id(&review)).await;
    assert_eq!(
        [&closed["kept"], &closed["revoked"], &closed["undecided"]],
        [1, 2, 1]
    );
    assert_eq!(
        w.owner.usernames(json!({ "project": "a" })).await,
        ["kept", "rita"]
    );
    assert!(w.owner.may("gone", "rolebook/project:read@b").await);
    rita.fails("review decide", decide("keep", &[0]), Code::Conflict)
        .await;
}

#[apply(on_both_databases)]
async fn the_overview_finds_what_needs_attention(w: World) {
    let kinds = async || {
        column(
            &w.system.ok("overview", json!({})).await["findings"],
            "/kind",
        )
        .join(" ")
    };
    assert_eq!(kinds().await, "single_admin admins_without_two_factor");
    w.system.apply(company::HELP_DESK).await;
    w.hire("ada", "account_admin").await;
    w.system
        .import(
            "username,status,access\nwaiting,pending,\nregionless,active,help_desk|project_viewer@\
             old",
        )
        .await;
    w.system
        .ok("project archive", json!({ "project": "old" }))
        .await;
    w.system
        .ok(
            "grant add",
            json!({ "holder": "regionless", "role": "project_viewer", "until": w.in_days(100) }),
        )
        .await;
    w.bot_key("idle", "project_viewer").await;
    w.pass(95 * 86_400);
    assert_eq!(
        kinds().await,
        "admins_without_two_factor waiting_for_activation dormant_accounts grants_ending \
         unused_keys unresolved_filters stale_grants"
    );
}

#[apply(every_way)]
async fn a_verdict_holds_when_the_grant_is_given_again_or_its_role_replaced(w: World) {
    w.owner.ok("role create", json!({ "slug": "old" })).await;
    w.owner
        .import("username,access\nbo,project_editor@a\ncy,old@a")
        .await;
    let review = w
        .owner
        .ok("review start", json!({ "name": "r", "reviewers": [OWNER] }))
        .await;
    let id = json!({ "id": review["id"] });
    let items = w.owner.ok("review items", id.clone()).await;
    w.owner
        .ok(
            "review decide",
            json!({ "id": review["id"], "verdict": "revoke", "items": column(&items, "/id") }),
        )
        .await;
    w.owner
        .ok("grant remove", grant("bo", "project_editor@a"))
        .await;
    w.owner.grant("bo", "project_editor@a").await;
    w.owner
        .ok(
            "role delete",
            json!({ "role": "old", "replacement": "project_admin" }),
        )
        .await;
    assert_eq!(
        w.owner.ok("review items", id.clone()).await["items"][0]["still_held"],
        true
    );

    w.owner.ok("review close", id).await;
    for person in ["bo", "cy"] {
        assert_eq!(w.owner.person(person).await["access"], json!([]));
    }
}

#[apply(every_way)]
async fn a_projects_review_has_every_grant_that_reaches_it(w: World) {
    w.owner
        .ok(
            "role create",
            json!({ "slug": "spender", "can_request": true }),
        )
        .await;
    let people = "username,access\nhere,project_viewer@a\nelsewhere,project_viewer@b\nadmin,\
                  account_admin\nall,project_editor\nnone,spender";
    w.owner.import(people).await;
    let review = w
        .owner
        .ok(
            "review start",
            json!({ "name": "r", "reviewers": [OWNER], "project": "a" }),
        )
        .await;
    assert!(text(&review["warnings"][0]).ends_with("not listed: Olga."));
    assert_eq!(
        column(
            &w.owner
                .ok("review items", json!({ "id": review["id"] }))
                .await,
            "/holder/name"
        ),
        ["admin", "all", "here"]
    );
}
