//! SIGKILL at random moments. Afterwards a new process finds every acknowledged change, and none by
//! halves.

use std::{
    fs,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use rolebook_directory::records::Record;
use rolebook_engine::{Engine, Location, Options};
use rolebook_store::Migration;

use super::{cli, rounds, staff};
use crate::support::*;

const PEOPLE: usize = 400;

/// For each of the four kinds of work, on each database: 200 on either in a long run.
fn kills() -> usize {
    rounds(3, 50)
}

fn part_of(time: Duration) -> Duration {
    time.mul_f64(
        f64::from(u16::from_le_bytes(rolebook_engine::random().unwrap())) / f64::from(u16::MAX),
    )
}

/// Opens the database as the next process would, and gives its records once history has verified.
async fn recover(
    location: &str,
    migrations: &'static [Migration],
) -> Result<(Engine, Vec<Record>), Error> {
    if location.starts_with("postgres") {
        // The killed process's last statement may still be running.
        run_sql(location, "SELECT * FROM head FOR UPDATE").await;
    }
    let engine = Engine::open(
        Location::parse(location),
        Options {
            migrations,
            ..Options::default()
        },
    )
    .await?;
    system_of(&engine).ok("history verify", json!({})).await;
    let found = records(&engine.last_state().directory);
    Ok((engine, found))
}

/// A copy of the world's database, whose engine must be closed.
async fn copy_of(w: &World, round: usize) -> String {
    let Some((_, name)) = w
        .location
        .rsplit_once('/')
        .filter(|_| w.location.starts_with("postgres"))
    else {
        fs::copy(&w.location, w.path(&format!("{round}.db"))).unwrap();
        return w.path(&format!("{round}.db")).display().to_string();
    };
    let cluster = required_variable("ROLEBOOK_TEST_POSTGRES");
    run_sql(
        &format!("{cluster}/postgres"),
        &format!("CREATE DATABASE {name}_{round} TEMPLATE {name}"),
    )
    .await;
    format!("{}_{round}", w.location)
}

/// Runs a command to its end once, and then kills it again and again, each time on a fresh copy of
/// the database. `took_effect` examines a copy, and says whether the work is all there or not at
/// all.
async fn kill_during(
    w: &World,
    command: impl Fn(&str) -> Command,
    took_effect: impl AsyncFn(&str) -> bool,
) {
    w.engine.close().await;
    let (location, start) = (copy_of(w, 0).await, Instant::now());
    assert_eq!(finish(&mut command(&location), "").status, 0);
    let mut whole = start.elapsed();
    assert!(took_effect(&location).await);

    let (mut killed, mut after_commit) = (0, 0);
    for round in 1..=kills() * 10 {
        let location = copy_of(w, round).await;
        let acknowledgement = fs::File::create(w.path("out")).unwrap();
        let mut child = command(&location)
            .stdin(Stdio::null())
            .stdout(acknowledgement)
            .spawn()
            .unwrap();
        let delay = part_of(whole);
        tokio::time::sleep(delay).await;
        child.kill().unwrap();
        let ended = child.wait().unwrap().code();
        let acknowledged = ended.is_some() || fs::metadata(w.path("out")).unwrap().len() > 0;
        let there = took_effect(&location).await;
        assert!(
            ended.is_none_or(|status| status == 0) && (there || !acknowledged),
            "killed after {delay:?}"
        );
        match ended {
            Some(_) => whole = delay,
            None => (killed, after_commit) = (killed + 1, after_commit + usize::from(there)),
        }
        if killed == kills() {
            return println!("{killed} kills, {after_commit} of them after the commit");
        }
    }
    panic!("only {killed} kills came before the end");
}

#[apply(on_both_databases)]
async fn writes(w: World) {
    w.owner
        .ok(
            "project create",
            json!({ "slug": "a", "default_role": "project_viewer" }),
        )
        .await;
    w.engine.close().await;
    let mut acknowledged = Vec::new();
    for round in 0..kills() {
        let server = Server::start(&w.location, &[], &[]);
        let http = server
            .http()
            .with("authorization", &w.owner.authorization());
        let write = async |client: usize| {
            let mut written = Vec::new();
            for number in 0..10_000 {
                let username = format!("p{round}-{client}-{number}");
                let body = json!({ "username": username, "fields": { "region": "north" } });
                let Ok(reply) = http.request("POST /api/v1/users").json(&body).send().await else {
                    break;
                };
                assert_eq!(reply.status(), 200);
                written.push(username);
            }
            written
        };
        let kill = async {
            http.send(
                "POST /api/v1/groups",
                json!({ "name": format!("round {round}") }),
            )
            .await
            .json(200);
            tokio::time::sleep(part_of(Duration::from_millis(300))).await;
            drop(server);
        };
        let (one, two, ()) = tokio::join!(write(0), write(1), kill);
        acknowledged.extend(one.into_iter().chain(two));

        let (engine, _) = recover(&w.location, rolebook_store::MIGRATIONS)
            .await
            .unwrap();
        let directory = &engine.last_state().directory;
        let tenant = directory.tenants().next().unwrap();
        assert!(
            acknowledged
                .iter()
                .all(|username| directory.with_login(username).is_some())
        );
        for person in directory
            .people()
            .filter(|person| person.username.is_some())
        {
            let whole = directory.subject(tenant, person.id);
            assert_eq!(
                (
                    whole.attribute("region").as_deref(),
                    whole.index().grants.len()
                ),
                (Some("north"), 1)
            );
        }
        engine.close().await;
    }
    assert!(!acknowledged.is_empty());
    println!(
        "{} kills, {} acknowledged changes",
        kills(),
        acknowledged.len()
    );
}

#[apply(on_both_databases)]
async fn imports(w: World) {
    fs::write(w.path("staff.csv"), staff("p", PEOPLE)).unwrap();
    let before = records(&w.engine.state().await.unwrap().directory);
    kill_during(
        &w,
        |location| cli(&w, location, &["import", "staff.csv"]),
        async |location| {
            let (engine, found) = recover(location, rolebook_store::MIGRATIONS).await.unwrap();
            engine.close().await;
            // A person, a membership, a place in the group and two grants each; the group and two
            // projects.
            assert!(found == before || found.len() == before.len() + 5 * PEOPLE + 3);
            found != before
        },
    )
    .await;
}

#[apply(on_both_databases)]
async fn migrations(w: World) {
    const LATER: &[Migration] = &[Migration::sql(""); rolebook_store::MIGRATIONS.len() + 2];
    w.owner.import(staff("p", PEOPLE)).await;
    let before = records(&w.engine.state().await.unwrap().directory);
    let migrate = |location: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_migrate-further"));
        command.arg(location).current_dir(w.folder.path());
        command
    };
    kill_during(&w, migrate, async |location| {
        let as_it_was = recover(location, rolebook_store::MIGRATIONS).await;
        match &as_it_was {
            Ok((engine, found)) => {
                assert!(*found == before);
                engine.close().await;
                // This would fail on a table or column that the first attempt left behind.
                assert_eq!(finish(&mut migrate(location), "").status, 0);
            }
            Err(error) => assert_eq!(error.code, Code::NewerFile),
        }
        run_sql(
            location,
            "SELECT nickname FROM people, copied, pairs LIMIT 1",
        )
        .await;
        let (engine, found) = recover(location, LATER).await.unwrap();
        engine.close().await;
        assert!(found == before);
        as_it_was.is_err()
    })
    .await;
}

#[apply(on_both_databases)]
async fn restores(w: World) {
    w.owner.import(staff("p", PEOPLE / 2)).await;
    fs::write(
        w.path("old.backup"),
        decoded(&w.owner.ok("backup", json!({})).await),
    )
    .unwrap();
    let then = records(&w.engine.state().await.unwrap().directory);
    w.owner.import(staff("later", 20)).await;
    w.owner.ok("user delete", who("p0")).await;
    let now = records(&w.engine.state().await.unwrap().directory);
    let restore = |location: &str| {
        let mut command = cli(&w, location, &["restore", "old.backup"]);
        command.env("TMPDIR", w.folder.path());
        command
    };
    kill_during(&w, restore, async |location| {
        let (engine, found) = recover(location, rolebook_store::MIGRATIONS).await.unwrap();
        engine.close().await;
        assert!(found == then || found == now);
        found == then
    })
    .await;

    assert_eq!(finish(&mut restore(&w.location), "").status, 0);
    let left = finish(
        Command::new("find")
            .arg(w.folder.path())
            .args(["-path", "*scratch*.db"]),
        "",
    );
    assert_eq!(
        left.out, "",
        "the next restore clears away the killed ones' copies of the database"
    );
}
