//! Opening a database: the one place where the request path and the features are put together.

use rolebook_directory::Result;
use rolebook_operations::people::{invitations, offboarding, starting};
use rolebook_store::{Location, Store};

use crate::{
    Engine, Options, backup, outbox,
    request::hooks::{DueWork, Hooks},
};

const HOOKS: Hooks = Hooks {
    deliveries: outbox::deliveries_for,
    due_work: &[
        DueWork {
            operation: "user set-start",
            is_due: |tenant, now| tenant.starts_due(now).next().is_some(),
            carry_out: starting::record_due,
        },
        DueWork {
            operation: "user offboard",
            is_due: |tenant, now| tenant.ends_due(now).next().is_some(),
            carry_out: offboarding::carry_out_due,
        },
        DueWork {
            operation: "invite expire",
            is_due: |tenant, now| tenant.invitations_due(now).next().is_some(),
            carry_out: invitations::expire_due,
        },
    ],
};

impl Engine {
    /// Opens a database, migrating it if it is older. One that cannot be used is refused and left
    /// as it is.
    pub async fn open(location: Location, options: Options) -> Result<Self> {
        let store = Store::open(location, options.create).await?;
        let engine = Self::new(store, options, HOOKS)?;
        if let Err(error) = engine.migrate_and_load().await {
            engine.store.close().await;
            return Err(error);
        }
        Ok(engine)
    }

    async fn migrate_and_load(&self) -> Result<()> {
        let migrations = self.options.migrations;
        let version = self
            .store
            .format_version(self.options.create, migrations.len())
            .await?;
        if version < migrations.len() {
            if version > 0 {
                backup::keep(self, "before-migration").await?;
            }
            self.store.migrate(migrations, self.now()).await?;
        }
        match self.state().await {
            Ok(_) => Ok(()),
            Err(error) => Err(self.store.naming_damage(error)),
        }
    }
}
