//! Previews of changes whose effect lies ahead, or elsewhere.

use crate::support::*;

async fn preview(caller: &Caller, operation: &str, input: Value) -> Vec<String> {
    let effect = caller.dry(operation, input).await.unwrap()["effect"].take();
    column(&effect["lines"], "/sentence")
        .into_iter()
        .map(str::to_owned)
        .collect()
}

#[apply(every_way)]
async fn a_changed_end_is_a_gain_or_a_loss_from_that_day(w: World) {
    w.owner
        .import("username,groups,access\nbo,crew,project_viewer@a")
        .await;
    let until = |holder: &str, end: Value| {
        json!({
            "holder": holder,
            "role": "project_viewer",
            "project": "a",
            "until": end,
        })
    };
    let (march, june) = (json!("2099-03-01T17:00:00Z"), json!("2099-06-01T17:00:00Z"));
    assert_eq!(
        preview(&w.owner, "grant add", until("bo", march.clone())).await,
        ["bo loses view on a from 2099-03-01 17:00 UTC."]
    );
    w.owner.ok("grant add", until("bo", march.clone())).await;
    for later in [june.clone(), Value::Null] {
        assert_eq!(
            preview(&w.owner, "grant add", until("bo", later)).await,
            ["bo keeps view on a after 2099-03-01 17:00 UTC."]
        );
    }
    // What is held another way until then makes no difference until then.
    assert_eq!(
        preview(&w.owner, "grant add", until("group:crew", Value::Null)).await,
        ["bo keeps view on a after 2099-03-01 17:00 UTC."]
    );
    assert_eq!(
        preview(&w.owner, "grant remove", grant("bo", "project_viewer@a")).await,
        ["bo loses view on a."]
    );
    assert_eq!(
        preview(
            &w.owner,
            "user offboard",
            json!({ "who": "bo", "at": june })
        )
        .await,
        ["bo loses member access from 2099-06-01 17:00 UTC."]
    );
}

#[apply(every_way)]
async fn a_superadmin_sees_the_effect_in_the_organisation_that_a_change_reaches(w: World) {
    company::beta(&w).await;
    let lost = ["In beta: bea@example.test loses full access."];
    assert_eq!(
        preview(&w.owner, "org suspend", json!({ "organisation": "beta" })).await,
        lost
    );
    w.system.within("beta").add(&["bo"]).await;
    assert_eq!(
        preview(
            &w.owner,
            "account update",
            json!({ "who": "bo", "suspended": true })
        )
        .await,
        ["In beta: bo@example.test loses member access."]
    );
    w.owner
        .ok("org suspend", json!({ "organisation": "beta" }))
        .await;
    assert_eq!(
        w.owner
            .dry("org activate", json!({ "organisation": "beta" }))
            .await
            .unwrap()["effect"]["people"],
        2
    );
}
