//! A file that is no usable database is refused, and left untouched.

use std::fs;

use crate::support::*;

#[tokio::test(flavor = "multi_thread")]
async fn a_file_that_cannot_be_used_is_refused_by_name_and_left_alone() {
    let w = World::new(Way::Sqlite).await;
    w.owner.add(&["bo"]).await;
    w.engine.close().await;
    let good = fs::read(&w.location).unwrap();
    let mut scrambled = good.clone();
    scrambled[4096..good.len() / 2].fill(0x55);
    let copies = [
        ("text.db", b"email,name\n".repeat(50)),
        ("cut.db", good[..good.len() / 3].to_vec()),
        ("scrambled.db", scrambled),
        ("newer.db", good),
    ];
    copies
        .iter()
        .for_each(|(name, bytes)| fs::write(w.path(name), bytes).unwrap());
    run_sql(
        w.path("other.db").to_str().unwrap(),
        "PRAGMA journal_mode = WAL; CREATE TABLE head (x); INSERT INTO head VALUES (1)",
    )
    .await;
    run_sql(
        w.path("newer.db").to_str().unwrap(),
        "UPDATE head SET format_version = 999",
    )
    .await;

    let listing = || {
        sorted(
            fs::read_dir(w.path(""))
                .unwrap()
                .map(|entry| entry.unwrap().file_name())
                .collect(),
        )
    };
    let expected = [
        ("text.db", "not a Rolebook file"),
        ("other.db", "not a Rolebook file"),
        ("cut.db", "damaged"),
        ("scrambled.db", "damaged"),
        ("newer.db", "newer Rolebook"),
    ];
    for (name, cause) in expected {
        let before = (fs::read(w.path(name)).unwrap(), listing());
        for command in [
            &["user", "list"][..],
            &["init", "--org", "X", "--email", OWNER, "--password-stdin"],
        ] {
            let refusal = finish(
                rolebook(w.folder.path())
                    .args(["--json", "--db", name])
                    .args(command),
                PASSWORD,
            )
            .json(3);
            assert!(
                text(&refusal["message"]).starts_with(name)
                    && text(&refusal["message"]).contains(cause),
                "{refusal}"
            );
        }
        assert!(
            (fs::read(w.path(name)).unwrap(), listing()) == before,
            "{name} was touched"
        );
    }
}
