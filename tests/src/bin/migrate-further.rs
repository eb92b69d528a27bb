//! Stands for a later Rolebook: opens the database given as its argument, with two more migrations
//! than there are.

use std::error::Error;

use rolebook_engine::{Engine, Location, Options};
use rolebook_store::Migration;

const FURTHER: [&str; 2] = [
    "CREATE TABLE copied AS SELECT * FROM history_rows; \
     CREATE INDEX copied_by_digest ON copied (digest)",
    "ALTER TABLE people ADD COLUMN nickname TEXT; UPDATE people SET nickname = 'migrated';
     CREATE TABLE pairs AS SELECT a.id FROM people a, people b",
];

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let database = std::env::args().nth(1).ok_or("Name a database.")?;
    let location = Location::parse(&database);
    let migrations = [rolebook_store::MIGRATIONS, &FURTHER.map(Migration::sql)]
        .concat()
        .leak();
    let options = Options {
        migrations,
        data_folder: Some(".".into()),
        ..Options::default()
    };
    Engine::open(location, options).await?.close().await;
    Ok(())
}
