//! A person's own sign-ins: listing them, and signing out.

use rolebook_directory::{Error, Id, Result, Time};
use rolebook_operations::{ById, Nothing, Page};
use rolebook_store::SignIn;
use schemars::JsonSchema;
use serde::Serialize;

use crate::Call;

pub async fn logout(call: Call, _: Nothing) -> Result<Nothing> {
    if let Some(id) = call.sign_in.filter(|_| !call.request.dry_run) {
        call.engine.store.connect().await?.end_sign_in(id).await?;
    }
    Ok(Nothing {})
}

#[derive(Serialize, JsonSchema)]
pub struct Device {
    id: Id,
    /// How the browser or app described itself.
    device: String,
    source: String,
    created_at: Time,
    last_used_at: Time,
    /// It is the one that is asking.
    current: bool,
}

pub async fn devices(call: Call, _: Nothing) -> Result<Page<Device>> {
    let sign_ins = call
        .engine
        .store
        .connect()
        .await?
        .sign_ins(call.cx().signed_in_person()?.id, call.now)
        .await?;
    let device = |SignIn {
                      id,
                      device,
                      source,
                      created_at,
                      last_used_at,
                      ..
                  }| Device {
        id,
        device,
        source,
        created_at,
        last_used_at,
        current: Some(id) == call.sign_in,
    };
    Ok(Page {
        total: sign_ins.len(),
        items: sign_ins.into_iter().map(device).collect(),
        next: None,
    })
}

pub async fn sign_out_device(call: Call, input: ById) -> Result<Nothing> {
    let mut connection = call.engine.store.connect().await?;
    if !connection
        .sign_ins(call.cx().signed_in_person()?.id, call.now)
        .await?
        .iter()
        .any(|sign_in| sign_in.id == input.id)
    {
        return Err(Error::not_found("The sign-in", input.id));
    }
    if !call.request.dry_run {
        connection.end_sign_in(input.id).await?;
    }
    Ok(Nothing {})
}
