//! The machinery of migrations, tried with made-up ones on the fixtures of format 1.

use rolebook_directory::Draft;
use rolebook_store::{MIGRATIONS, Migration, PastChange, Rewrite};

use crate::{formats::Released, support::*};

const TABLE_AND_COLUMN: &str = "
    CREATE TABLE nicknames (person_id TEXT NOT NULL REFERENCES people, liked BOOLEAN NOT NULL);
    INSERT INTO nicknames SELECT id, superadmin FROM people;
    ALTER TABLE people ADD COLUMN nickname TEXT";

/// The migrations of a later Rolebook.
fn and_then(next: Migration) -> &'static [Migration] {
    [MIGRATIONS, &[next]].concat().leak()
}

fn rename_the_owner(draft: &mut Draft, _: &[PastChange]) -> Result<(), Error> {
    let owner = draft.cx.directory.account(OWNER).unwrap();
    draft.edit(owner.as_ref(), |owner| owner.name = Some("Migrated".into()))
}

fn with_rewrite(rewrite: Rewrite) -> &'static [Migration] {
    and_then(Migration {
        sql: TABLE_AND_COLUMN,
        rewrite: Some(rewrite),
        recalls: None,
    })
}

async fn latest_entry(system: &Caller) -> Value {
    system.ok("history list", json!({})).await["items"][0].take()
}

macro_rules! on_format_1 {
    (async fn $name:ident $inputs:tt $body:block) => {
        #[tokio::test(flavor = "multi_thread")]
        async fn $name() {
            async fn run $inputs $body

            for way in [Way::Sqlite, Way::Postgres] {
                run(Released::stored(1, way).await, way).await;
            }
        }
    };
}

#[apply(on_format_1)]
async fn a_table_and_a_column_are_added_and_nothing_is_lost(old: Released, _: Way) {
    let engine = old
        .open(and_then(Migration::sql(TABLE_AND_COLUMN)))
        .await
        .unwrap();
    run_sql(
        &old.location,
        "SELECT nickname, liked FROM people, nicknames",
    )
    .await;
    let entry = latest_entry(&system_of(&engine).within("acme")).await;
    assert_eq!(entry["summary"], "Upgraded the database to a newer format.");
    old.assert_whole(&engine).await;
}

#[apply(on_format_1)]
async fn rust_code_leaves_an_entry_that_verifies_and_cannot_be_undone(old: Released, _: Way) {
    let engine = old.open(with_rewrite(rename_the_owner)).await.unwrap();
    let system = system_of(&engine).within("acme");
    assert_eq!(system.person(OWNER).await["name"], "Migrated");
    let entry = latest_entry(&system).await;
    assert_eq!(entry["operation"], "migrate");
    assert_eq!(entry["changes"][0]["fields"][0]["after"], "Migrated");
    old.assert_history_verifies(&engine).await;
    system.fails("undo", undo(&entry), Code::Refused).await;
}

#[apply(on_format_1)]
async fn the_backup_before_it_takes_the_older_program_back(old: Released, way: Way) {
    let engine = old.open(with_rewrite(rename_the_owner)).await.unwrap();
    let backups = system_of(&engine).ok("backups list", json!({})).await;
    let path = text(&backups["items"][0]["path"]);
    assert!(path.contains("before-migration"), "{path}");

    let fresh = Released::empty(1, way).await;
    let older = fresh.open(MIGRATIONS).await.unwrap();
    let content = encoded(std::fs::read(path).unwrap());
    system_of(&older)
        .ok("restore", json!({ "content": content }))
        .await;
    fresh.assert_whole(&older).await;
}

#[apply(on_format_1)]
async fn a_backup_after_it_holds_the_new_table_and_column(old: Released, way: Way) {
    let later = and_then(Migration::sql(TABLE_AND_COLUMN));
    let engine = old.open(later).await.unwrap();
    run_sql(&old.location, "UPDATE people SET nickname = 'kept'").await;
    let content = system_of(&engine).ok("backup", json!({})).await["content"].take();

    let fresh = Released::empty(1, way).await;
    let restored = fresh.open(later).await.unwrap();
    system_of(&restored)
        .ok("restore", json!({ "content": content }))
        .await;
    let fails_on_no_rows = "
        CREATE TABLE found (rows BIGINT CHECK (rows > 0));
        INSERT INTO found SELECT count(*) FROM people, nicknames WHERE nickname = 'kept' AND liked";
    run_sql(&fresh.location, fails_on_no_rows).await;
    fresh.assert_whole(&restored).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn an_older_backup_is_migrated_as_it_is_restored() {
    for way in [Way::Sqlite, Way::Postgres] {
        let fresh = Released::empty(1, way).await;
        let engine = fresh.open(with_rewrite(rename_the_owner)).await.unwrap();
        fresh.restore_its_backup(&engine).await;
        assert_eq!(
            system_of(&engine).within("acme").person(OWNER).await["name"],
            "Migrated"
        );
        fresh.assert_history_verifies(&engine).await;
    }
}

#[apply(on_format_1)]
async fn one_that_fails_in_sql_or_before_the_guards_changes_nothing(old: Released, _: Way) {
    let broken = Migration::sql("CREATE TABLE nicknames (id TEXT); SELECT missing FROM nicknames");
    assert!(old.open(and_then(broken)).await.is_err());
    let refused = with_rewrite(|draft, _| {
        for person in draft.cx.directory.superadmins() {
            draft.edit(person.as_ref(), |person| person.superadmin = false)?;
        }
        Ok(())
    });
    assert_eq!(old.open(refused).await.err().unwrap().code, Code::Refused);

    old.assert_whole(&old.open(MIGRATIONS).await.unwrap()).await;
    // This would fail on a table or column that was left behind.
    old.open(with_rewrite(rename_the_owner)).await.unwrap();
}

#[apply(on_format_1)]
async fn an_older_program_is_shut_out_even_if_it_is_running(old: Released, _: Way) {
    let running = system_of(&old.open(MIGRATIONS).await.unwrap()).within("acme");
    old.open(and_then(Migration::sql(TABLE_AND_COLUMN)))
        .await
        .unwrap();
    running
        .fails(
            "user create",
            json!({ "username": "late" }),
            Code::NewerFile,
        )
        .await;
    assert_eq!(
        old.open(MIGRATIONS).await.err().unwrap().code,
        Code::NewerFile
    );
}
