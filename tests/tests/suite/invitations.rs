use crate::support::*;

fn redeem(token: &Value) -> Value {
    json!({ "token": token, "password": NEW_PASSWORD })
}

every_way! {
    async fn only_the_first_redemption_of_the_newest_invitation_works(w) {
        w.owner.projects(&["a"]).await;
        let invite = json!({ "people": ["new@example.test"], "access": [{ "role": "project_editor", "project": "a" }] });
        let older = w.owner.ok("invite create", invite).await["invitations"][0].take();
        assert_eq!(w.owner.person("new@example.test").await["status"], "pending");
        assert!(!w.owner.may("new@example.test", "rolebook/project:read@a").await);
        let token = w.owner.ok("invite resend", json!({ "id": older["id"] })).await["invitations"][0]["token"].take();
        assert!(!w.stored_bytes().await.contains(text(&token)));

        w.anonymous.fails("invite redeem", redeem(&older["token"]), Code::Invalid).await;
        for _ in 0..2 {
            assert_eq!(w.anonymous.ok("auth inspect", json!({ "token": token })).await["organisation"], "Acme");
        }
        w.anonymous.fails("invite redeem", json!({ "token": token, "password": "weak" }), Code::Invalid).await;
        let typed_by_hand = json!(text(&token).to_lowercase().replace('-', " "));
        let (first, second) = tokio::join!(w.anonymous.call("invite redeem", redeem(&token)), w.anonymous.call("invite redeem", redeem(&typed_by_hand)));
        assert_ne!(first.is_ok(), second.is_ok());

        w.log_in("new@example.test", NEW_PASSWORD).await.unwrap();
        assert!(w.owner.may("new@example.test", "rolebook/project:contribute@a").await);
        assert_eq!(column(&w.owner.ok("invite list", json!({})).await, "/state"), ["accepted", "revoked"]);
    }
}

every_way! {
    async fn an_invitation_lifts_no_suspension_and_touches_nobody_else(w) {
        let made = w.owner.ok("user create", json!({ "username": "new", "invite": true })).await;
        w.owner.ok("user suspend", who("new")).await;
        w.anonymous.fails("invite redeem", redeem(&made["token"]), Code::Invalid).await;
        assert_eq!(w.owner.person("new").await["status"], "suspended");

        let made = w.owner.ok("user create", json!({ "username": "other", "invite": true })).await;
        let before = w.owner.person(OWNER).await;
        w.owner.fails("invite accept", json!({ "token": made["token"] }), Code::Refused).await;
        w.owner.ok("invite redeem", redeem(&made["token"])).await;
        assert_eq!(w.owner.person(OWNER).await, before);
        w.log_in(OWNER, PASSWORD).await.unwrap();
        w.log_in("other", NEW_PASSWORD).await.unwrap();
    }
}

on_both_databases! {
    async fn everyone_just_imported_is_invited_at_once_until_it_expires(w) {
        w.owner.import("username\na\nb\nc").await;
        let invited = w.owner.ok("invite create", json!({ "matching": {} })).await["invitations"].take();
        assert_eq!(sorted(column(&invited, "/label")), ["a", "b", "c"]);
        w.owner.ok("invite revoke", json!({ "id": invited[0]["id"] })).await;
        w.anonymous.fails("invite redeem", redeem(&invited[0]["token"]), Code::Invalid).await;
        w.anonymous.ok("invite redeem", redeem(&invited[1]["token"])).await;
        w.pass(8 * 86_400);
        w.anonymous.fails("invite redeem", redeem(&invited[2]["token"]), Code::Invalid).await;
        assert_eq!(sorted(column(&w.owner.ok("invite list", json!({})).await, "/state")), ["accepted", "expired", "revoked"]);
    }
}
