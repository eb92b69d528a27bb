//! A person's own sign-ins: listing them, and signing out.

use rolebook_directory::{Error, Id, Result, SignInId, Time, TypedId};
use rolebook_operations::{ById, Nothing, Page};
use schemars::JsonSchema;
use serde::Serialize;

use crate::Call;

pub async fn logout(call: Call, _: Nothing) -> Result<Nothing> {
    if !call.request.dry_run
        && let Some(id) = call.sign_in
    {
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
    let mut connection = call.engine.store.connect().await?;
    let me = call.cx().signed_in_person()?.id;
    let mut items = Vec::new();
    for sign_in in connection.sign_ins(me, call.now).await? {
        items.push(Device {
            id: sign_in.id.into(),
            device: sign_in.device,
            source: sign_in.source,
            created_at: sign_in.created_at,
            last_used_at: sign_in.last_used_at,
            current: Some(sign_in.id) == call.sign_in,
        });
    }
    Ok(Page {
        total: items.len(),
        items,
        next: None,
    })
}

pub async fn sign_out_device(call: Call, input: ById) -> Result<Nothing> {
    let mut connection = call.engine.store.connect().await?;
    let me = call.cx().signed_in_person()?.id;
    let sign_ins = connection.sign_ins(me, call.now).await?;
    let id = SignInId::from_id(input.id);
    if !sign_ins.iter().any(|sign_in| sign_in.id == id) {
        return Err(Error::not_found("The sign-in", input.id));
    }
    if !call.request.dry_run {
        connection.end_sign_in(id).await?;
    }
    Ok(Nothing {})
}
