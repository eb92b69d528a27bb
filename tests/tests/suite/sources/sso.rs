//! An SSO provider as a source.

use super::{answer, whole_list};
use crate::support::{
    provider::{Provider, account},
    *,
};

async fn provider(w: &World) -> Provider {
    let mappings = json!([{ "group": "devs", "role": "project_editor" }]);
    Provider::start(
        w,
        json!({ "activate_domains": ["example.test"], "mappings": mappings }),
    )
    .await
}

/// Another account at the provider that has Ida's address.
fn second_subject() -> Value {
    json!({ "sub": "other", "email": "ida@example.test", "email_verified": true, "name": "Other" })
}

async fn id_of(caller: &Caller) -> Value {
    caller.ok("me", json!({})).await["id"].take()
}

async fn edits(w: &World) -> bool {
    w.owner
        .may("ida@example.test", "rolebook/project:contribute")
        .await
}

#[apply(every_way)]
async fn a_second_subject_with_the_same_address_waits_for_an_admin(w: World) {
    let idp = provider(&w).await;
    let ida = id_of(&idp.sign_in(&w, account("ida", &["devs"])).await.unwrap()).await;
    let refusal = idp.sign_in(&w, second_subject()).await.err().unwrap();
    assert!(
        refusal.message.contains("Ask an admin") && !refusal.message.contains("IDA"),
        "{refusal}"
    );
    assert_eq!(w.owner.person("ida@example.test").await["name"], "IDA");

    answer(&w.owner, "someone_else").await;
    assert_ne!(
        id_of(&idp.sign_in(&w, second_subject()).await.unwrap()).await,
        ida
    );
    assert!(!edits(&w).await);
    assert_eq!(
        id_of(&idp.sign_in(&w, account("ida", &[])).await.unwrap()).await,
        ida
    );
}

#[apply(every_way)]
async fn the_same_person_moves_to_the_new_subject_and_the_old_one_is_shut_out(w: World) {
    let idp = provider(&w).await;
    let earlier = idp.sign_in(&w, account("ida", &[])).await.unwrap();
    let ida = id_of(&earlier).await;
    assert!(idp.sign_in(&w, second_subject()).await.is_err());
    answer(&w.hire("admin", "account_admin").await, "same_person").await;
    earlier.fails("me", json!({}), Code::Unauthenticated).await;
    assert_eq!(
        id_of(&idp.sign_in(&w, second_subject()).await.unwrap()).await,
        ida
    );
    assert!(idp.sign_in(&w, account("ida", &[])).await.is_err());
}

#[apply(every_way)]
async fn a_link_to_a_provider_is_a_credential(w: World) {
    let idp = provider(&w).await;
    let admin = w.hire("admin", "account_admin").await;
    let link = |who: &str| json!({ "source": "idp", "who": who, "external_id": "other" });
    admin.fails("link add", link(OWNER), Code::Refused).await;
    let key = admin.with_token(
        &admin
            .ok("key create", json!({ "who": "admin", "name": "k" }))
            .await,
    );
    key.fails("link add", link("admin"), Code::Forbidden).await;

    admin.add(&["ola"]).await;
    admin.ok("link add", link("ola")).await;
    let ola = idp.sign_in(&w, second_subject()).await.unwrap();
    assert_eq!(ola.ok("me", json!({})).await["username"], "ola");
    admin
        .ok("link remove", json!({ "source": "idp", "who": "ola" }))
        .await;
    ola.fails("me", json!({}), Code::Unauthenticated).await;
}

#[apply(every_way)]
async fn a_providers_grants_are_known_by_their_source_and_end_with_it(w: World) {
    let idp = provider(&w).await;
    idp.sign_in(&w, account("ida", &["devs"])).await.unwrap();
    idp.sign_in(&w, account("olga", &["devs"])).await.unwrap();
    let revision = w.revision().await;
    idp.sign_in(&w, account("ida", &["devs"])).await.unwrap();
    assert_eq!(w.revision().await, revision);

    let unmapped = w
        .owner
        .ok("provider save", json!({ "slug": "idp", "mappings": [] }))
        .await;
    assert!(!edits(&w).await);
    w.owner
        .dry("provider delete", json!({ "provider": "idp" }))
        .await
        .unwrap();
    w.system.ok("undo", undo(&unmapped)).await;

    let kept = w
        .owner
        .dry(
            "provider delete",
            json!({ "provider": "idp", "keep_access": true }),
        )
        .await
        .unwrap();
    assert_eq!(kept["effect"]["people"], 0);
    let deleted = w
        .owner
        .ok("provider delete", json!({ "provider": "idp" }))
        .await;
    assert_eq!(deleted["effect"]["people"], 1);
    assert!(!edits(&w).await);
    w.owner.fails("undo", undo(&deleted), Code::Refused).await;
}

#[apply(every_way)]
async fn a_sign_in_leaves_the_name_that_another_source_gave(w: World) {
    let idp = provider(&w).await;
    w.owner
        .ok(
            "import",
            whole_list("email,name\nida@example.test,Ida Berg"),
        )
        .await;
    let ida = idp.sign_in(&w, account("ida", &[])).await.unwrap();
    assert_eq!(ida.ok("me", json!({})).await["name"], "Ida Berg");
}
