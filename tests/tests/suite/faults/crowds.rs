//! Many writers at once: eight processes on one file, and fifty clients on two servers of which one
//! is killed.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use futures_util::future::join_all;

use super::rounds;
use crate::support::*;

fn count_of(person: &Value) -> usize {
    text(&person["fields"]["count"]).parse().unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn eight_processes_write_one_file() {
    const PROCESSES: usize = 8;
    let (w, rounds) = (World::new(Way::Sqlite).await, rounds(3, 40));
    let admins: Vec<String> = (0..PROCESSES)
        .map(|number| format!("admin{number}"))
        .collect();
    w.system
        .ok(
            "user create",
            json!({ "username": "counter", "fields": { "count": "0" } }),
        )
        .await;
    for admin in &admins {
        w.system
            .import(format!("username,access\n{admin},account_admin"))
            .await;
        w.system.ok("user promote", who(admin)).await;
    }
    w.system.ok("user demote", who(OWNER)).await;
    w.engine.close().await;

    let home = w.folder.path();
    let run = |line: &str| {
        finish(
            rolebook(home)
                .args(["--json", "--db", &w.location])
                .args(line.split(' ')),
            "",
        )
    };
    let went_through = |line: &str, refusal: &str| match run(line) {
        done if done.status == 0 => true,
        done => {
            assert_eq!(done.json(1)["code"], refusal, "{line}");
            false
        }
    };
    // Each attempt that fails means that another process got one through.
    let add_one = || {
        (0..=PROCESSES * rounds).any(|_| {
            let read = run("user show counter").json(0);
            let edit = format!(
                "--field count={} --version {}",
                count_of(&read) + 1,
                read["version"]
            );
            went_through(&format!("user update counter {edit}"), "stale")
        })
    };
    let work = |admin: &String| {
        let demoted = went_through(&format!("user demote {admin}"), "refused");
        let won = (0..rounds).filter(|round| {
            assert!(add_one());
            run(&format!("user create --username {admin}-{round}")).json(0);
            went_through(
                &format!("user create --username contested{round}"),
                "conflict",
            )
        });
        (usize::from(demoted), won.count())
    };
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = admins
            .iter()
            .map(|admin| scope.spawn(|| work(admin)))
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .collect()
    });

    let (demoted, won) = outcomes
        .iter()
        .fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    assert_eq!(
        (demoted, won),
        (PROCESSES - 1, rounds),
        "one superadmin stays, and each name is taken once"
    );
    assert_eq!(
        count_of(&run("user show counter").json(0)),
        PROCESSES * rounds
    );
    assert_eq!(
        run("user list").json(0)["total"],
        2 + PROCESSES + (PROCESSES + 1) * rounds
    );
    run("history verify").json(0);
}

/// Two servers, used as a careful application would: it repeats a request that got no answer on the
/// other one.
struct Pair {
    servers: [Http; 2],
    sent: AtomicUsize,
    repeated: AtomicUsize,
}

impl Pair {
    async fn send(&self, first: usize, key: &str, route: &str, body: Value) -> (u16, Value) {
        self.sent.fetch_add(1, SeqCst);
        for server in self.servers.iter().cycle().skip(first % 2).take(40) {
            let request = server
                .request(route)
                .header("idempotency-key", key)
                .json(&body);
            let answer = async {
                let response = request.send().await.ok()?;
                Some((response.status().as_u16(), response.json().await.ok()?))
            };
            match answer.await {
                Some((status, reply)) if status != 503 => return (status, reply),
                _ => self.repeated.fetch_add(1, SeqCst),
            };
        }
        panic!("no server answered {route}");
    }

    async fn ok(&self, first: usize, key: &str, route: &str, body: Value) -> Value {
        let (status, reply) = self.send(first, key, route, body).await;
        assert_eq!(status, 200, "{route}: {reply}");
        reply
    }
}

const CLIENTS: usize = 50;
const COUNTERS: usize = 10;
const PROJECT_QUOTA: usize = 20;
const REQUESTS_PER_ROUND: usize = 9;

/// Says whether the client's increment went through.
async fn one_round(pair: &Pair, client: usize, round: usize) -> bool {
    let (here, there, key) = (client, client + 1, |step: &str| {
        format!("{client}-{round}-{step}")
    });
    let who = format!("client{client}");
    let check = json!({ "who": who, "permission": "rolebook/project:read", "project": "a" });
    pair.ok(
        here,
        &key("give"),
        "POST /api/v1/grants",
        grant(&who, "project_viewer@a"),
    )
    .await;
    assert_eq!(
        pair.ok(there, "", "POST /api/v1/check", check.clone())
            .await["allowed"],
        true
    );
    let revoke = format!("DELETE /api/v1/grants?holder={who}&role=project_viewer&project=a");
    pair.ok(here, &key("revoke"), &revoke, json!({})).await;
    assert_eq!(
        pair.ok(there, "", "POST /api/v1/check", check).await["allowed"],
        false
    );

    // Nothing but its key keeps this from being made twice.
    let expense = json!({ "title": key("expense"), "amount": "1", "currency": "EUR" });
    let expense_key = key("expense");
    let submit = |server| {
        pair.ok(
            server,
            &expense_key,
            "POST /api/v1/expense-requests",
            expense.clone(),
        )
    };
    let (one, again) = tokio::join!(submit(here), submit(there));
    assert_eq!(one["id"], again["id"]);

    let (status, reply) = pair
        .send(
            here,
            &key("project"),
            "POST /api/v1/projects",
            json!({ "slug": key("p") }),
        )
        .await;
    assert!(
        status == 200 || reply["code"] == "quota_exceeded",
        "{reply}"
    );

    let counter = format!("/api/v1/users/client{}", client % COUNTERS);
    let read = pair
        .ok(here, "", &format!("GET {counter}"), json!({}))
        .await;
    let edit = json!({
        "fields": { "count": (count_of(&read) + 1).to_string() },
        "version": read["version"],
    });
    let (status, reply) = pair
        .send(there, &key("count"), &format!("PATCH {counter}"), edit)
        .await;
    assert!(status == 200 || reply["code"] == "stale", "{reply}");
    status == 200
}

#[apply(on_both_databases)]
async fn fifty_clients_write_through_two_servers_while_one_is_killed(w: World) {
    let rounds = rounds(2, 20);
    w.system
        .import(format!(
            "username,count\n{}",
            (0..CLIENTS)
                .map(|n| format!("client{n},0\n"))
                .collect::<String>()
        ))
        .await;
    w.system.projects(&["a"]).await;
    w.system
        .ok(
            "org quotas",
            json!({ "organisation": "acme", "projects": PROJECT_QUOTA }),
        )
        .await;
    let [doomed, survivor] = [(); 2].map(|()| Server::start(&w.location, &[], &[]));
    let servers = [&doomed, &survivor].map(|server| {
        server
            .http()
            .with("authorization", &w.owner.authorization())
    });
    let pair = Pair {
        servers,
        sent: AtomicUsize::new(0),
        repeated: AtomicUsize::new(0),
    };

    let client = async |client: usize| {
        let mut increments = 0;
        for round in 0..rounds {
            increments += usize::from(one_round(&pair, client, round).await);
        }
        increments
    };
    let kill = async {
        let halfway = CLIENTS * rounds * REQUESTS_PER_ROUND / 2;
        for _ in 0..60_000 {
            if pair.sent.load(SeqCst) >= halfway {
                break;
            }
            tokio::time::sleep(std::time::Duration::from_millis(10)).await;
        }
        drop(doomed);
    };
    let (increments, ()) = tokio::join!(join_all((0..CLIENTS).map(client)), kill);

    assert!(pair.repeated.load(SeqCst) > 0);
    for counter in 0..COUNTERS {
        let acknowledged: usize = increments.iter().skip(counter).step_by(COUNTERS).sum();
        assert_eq!(
            count_of(&w.system.person(&format!("client{counter}")).await),
            acknowledged
        );
    }
    let state = w.engine.state().await.unwrap();
    let tenant = state.directory.tenants().next().unwrap();
    assert_eq!(
        (tenant.requests.iter().len(), tenant.projects.iter().len()),
        (CLIENTS * rounds, PROJECT_QUOTA)
    );
    assert_eq!(tenant.grants().count(), 0);
    w.system.ok("history verify", json!({})).await;
    println!(
        "{:?} requests, {:?} of them repeated",
        pair.sent, pair.repeated
    );
}
