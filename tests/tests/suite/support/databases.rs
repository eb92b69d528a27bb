//! Direct access to the databases, past Rolebook.

use sqlx::{AssertSqlSafe, Connection, Executor};

/// A missing service fails the test; it is never a reason to skip one.
pub fn required_variable(name: &str) -> String {
    std::env::var(name)
        .unwrap_or_else(|_| panic!("{name} is not set. Run the tests with scripts/test."))
}

pub async fn run_sql(location: &str, sql: &str) {
    let sql = sqlx::raw_sql(AssertSqlSafe(sql.to_owned()));
    if location.starts_with("postgres") {
        sqlx::PgConnection::connect(location)
            .await
            .unwrap()
            .execute(sql)
            .await
            .unwrap();
    } else {
        let options = sqlx::sqlite::SqliteConnectOptions::new()
            .filename(location)
            .create_if_missing(true);
        let mut connection = sqlx::SqliteConnection::connect_with(&options)
            .await
            .unwrap();
        connection.execute(sql).await.unwrap();
        connection.close().await.unwrap();
    }
}

pub async fn new_postgres_database() -> String {
    let cluster = required_variable("ROLEBOOK_TEST_POSTGRES");
    let name = format!(
        "test_{}",
        rolebook_directory::text::hex(&rolebook_engine::random::<8>().unwrap())
    );
    run_sql(
        &format!("{cluster}/postgres"),
        &format!("CREATE DATABASE {name}"),
    )
    .await;
    format!("{cluster}/{name}")
}
