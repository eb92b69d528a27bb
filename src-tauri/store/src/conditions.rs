//! Building a `WHERE` clause whose values travel as parameters.

use rolebook_directory::{Id, OrgId, Result};

use crate::sql::{Connection, Param};

/// A `WHERE` clause that grows one condition at a time.
#[derive(Default)]
pub(crate) struct Conditions {
    clauses: Vec<String>,
    pub params: Vec<Param>,
}

impl Conditions {
    /// Adds `clause` if there is a value; each `?` in it stands for that value.
    pub fn add(&mut self, clause: &str, value: Option<impl Into<Param>>) -> &mut Self {
        if let Some(value) = value {
            self.params.push(value.into());
            self.clauses.push(format!(
                "({})",
                clause.replace('?', &format!("${}", self.params.len()))
            ));
        }
        self
    }

    /// Keeps the rows whose `organisations` name `org` and, with `install_wide`, those that name
    /// none.
    pub fn add_organisation(&mut self, org: OrgId, install_wide: bool) {
        let clause = if install_wide {
            "organisations LIKE ? OR organisations = ''"
        } else {
            "organisations LIKE ?"
        };
        self.add(clause, Some(format!("%{org}%")));
    }

    /// Each `?` in `clause` stands for all the ids, with commas between.
    pub fn add_list(&mut self, clause: &str, ids: &[Id]) {
        let mut numbers = Vec::new();
        for id in ids {
            self.params.push(Param::from(*id));
            numbers.push(format!("${}", self.params.len()));
        }
        let list = if ids.is_empty() {
            "NULL".to_owned()
        } else {
            numbers.join(", ")
        };
        self.clauses.push(clause.replace('?', &list));
    }

    pub fn sql(&self) -> String {
        if self.clauses.is_empty() {
            "1 = 1".to_owned()
        } else {
            self.clauses.join(" AND ")
        }
    }
}

impl Connection {
    pub(crate) async fn count_where(
        &mut self,
        table: &str,
        conditions: Conditions,
    ) -> Result<usize> {
        let sql = format!("SELECT count(*) FROM {table} WHERE {}", conditions.sql());
        let count = self.value::<usize>(&sql, conditions.params).await?;
        Ok(count.unwrap_or(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_condition_without_a_value_is_left_out() {
        let mut conditions = Conditions::default();
        assert_eq!(conditions.sql(), "1 = 1");
        conditions
            .add("a = ?", None::<u64>)
            .add("b = ? OR c = ?", Some(1_u64))
            .add("d = ?", Some("x"));
        assert_eq!(conditions.sql(), "(b = $1 OR c = $1) AND (d = $2)");
        assert_eq!(conditions.params.len(), 2);
    }

    #[test]
    fn an_empty_list_matches_nothing() {
        let mut conditions = Conditions::default();
        conditions.add_list("id IN (?)", &[]);
        conditions.add_list("id IN (?)", &[Id::default(); 2]);
        assert_eq!(conditions.sql(), "id IN (NULL) AND id IN ($1, $2)");
    }
}
