//! Running an operation of the table by its name.

use rolebook_directory::{Code, Error, Result};
use serde_json::Value;

use crate::{
    Call, Credential, Engine, Request,
    request::idempotency::Retry,
    table::{self, Audience, Operation},
};

impl Engine {
    /// Runs one operation of the table.
    pub async fn call(&self, name: &str, request: Request, input: Value) -> Result<Value> {
        Ok(serde_json::from_str(
            &self.call_for_text(name, request, input).await?,
        )?)
    }

    /// As [`Engine::call`], with the reply as JSON text.
    pub async fn call_for_text(
        &self,
        name: &str,
        mut request: Request,
        input: Value,
    ) -> Result<String> {
        let operation = table::find(name)?;
        operation.check_fields(&input)?;
        if operation.audience == Audience::Public {
            // A stale token must not stand in the way of signing in.
            request.credential = Credential::Anonymous;
        }
        let mut call = self.begin(request, operation.name).await?;
        admit(&call, operation)?;
        let writes = operation.changes && !call.request.dry_run;
        if writes && let Some(key) = &call.request.idempotency_key {
            let input = operation.without_secrets(&input);
            let retry = Retry::new(key, &call.actor, call.org, operation.name, &input);
            if let Some(reply) = retry
                .earlier_reply(&mut self.store.connect().await?)
                .await?
            {
                return Ok(reply.to_string());
            }
            call.retry = Some(retry);
        }
        let outcome = operation.run(call.clone(), input).await;
        if let Some(error) = outcome.as_ref().err().filter(|_| operation.changes) {
            call.log_refusal(error).await;
        }
        outcome
    }
}

fn admit(call: &Call, operation: &Operation) -> Result<()> {
    if call.request.dry_run && operation.has_no_dry_run {
        return Err(Error::new(
            Code::BadRequest,
            format!("\u{201c}{}\u{201d} has no dry run.", operation.name),
        ));
    }
    if call.directory().tenants().len() == 0 && !operation.works_before_init {
        return Err(Error::new(
            Code::NotInitialised,
            "This Rolebook is not set up yet. On the machine that holds its database, run \
             \u{201c}rolebook init\u{201d}.",
        ));
    }
    match operation.audience {
        Audience::Public => Ok(()),
        Audience::Local if matches!(call.request.credential, Credential::Local(None)) => Ok(()),
        Audience::Local => Err(Error::forbidden(
            "This needs the database itself: use --db, without --as.",
        )),
        Audience::OwnAccount => call.require_signed_in(),
        Audience::SignedIn => call
            .require_signed_in()
            .and_then(|()| call.require_second_factor()),
    }
}
