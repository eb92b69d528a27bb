//! Proving that history is whole.

use rolebook_directory::{Code, Error, Result, text::count};
use rolebook_store::{Checkpoint, Fault, FaultKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::Call;

const MAX_FAULTS: usize = 100;

/// The chain runs through every organisation, so it is theirs to check who may see all of them.
fn require_oversight(call: &Call) -> Result<()> {
    let sole_admin =
        call.directory().tenants().len() == 1 && call.view().is_ok_and(|view| view.is_admin());
    if sole_admin {
        Ok(())
    } else {
        call.cx().require_superadmin("verify history")
    }
}

#[derive(Serialize, JsonSchema)]
pub struct CheckpointView {
    revision: u64,
    hash: String,
    /// Both in one word. Keep it outside the database, and give it to "history verify" later.
    checkpoint: String,
}

impl CheckpointView {
    fn new(revision: u64, hash: String) -> Self {
        Self {
            checkpoint: format!("{revision}:{hash}"),
            revision,
            hash,
        }
    }
}

fn parse(checkpoint: &Option<String>) -> Result<Option<Checkpoint>> {
    let Some(text) = checkpoint else {
        return Ok(None);
    };
    if let Some((revision, hash)) = text.trim().split_once(':')
        && let Ok(revision) = revision.parse()
    {
        let hash = hash.to_owned();
        return Ok(Some(Checkpoint { revision, hash }));
    }
    Err(Error::invalid(
        "checkpoint",
        "A checkpoint is a revision, a colon and a hash, as \u{201c}history checkpoint\u{201d} \
         prints it.",
    ))
}

#[derive(Deserialize, JsonSchema)]
pub struct AskCheckpoint {
    /// The checkpoint that this one is to replace. It is refused if history no longer holds that one.
    after: Option<String>,
}

pub async fn checkpoint(call: Call, input: AskCheckpoint) -> Result<CheckpointView> {
    require_oversight(&call)?;
    if let Some(earlier) = parse(&input.after)? {
        let mut connection = call.engine.store.connect().await?;
        if let Some(fault) = connection.check_against(&earlier).await? {
            return Err(Error::new(Code::HistoryBroken, fault.message));
        }
    }
    Ok(CheckpointView::new(
        call.state.head.revision,
        call.state.head.hash.clone(),
    ))
}

#[derive(Deserialize, JsonSchema)]
pub struct Verify {
    /// An earlier checkpoint, which also exposes a history that was cut short or written anew.
    checkpoint: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Verified {
    ok: bool,
    summary: String,
    #[serde(flatten)]
    head: CheckpointView,
}

pub async fn verify(call: Call, input: Verify) -> Result<Verified> {
    require_oversight(&call)?;
    let checkpoint = parse(&input.checkpoint)?;
    let mut snapshot = call.engine.store.snapshot().await?;
    let head = snapshot.head().await?;
    let faults = snapshot
        .verify(
            checkpoint.as_ref(),
            &call.request.progress.stage("Verifying"),
        )
        .await?;
    let Some(first) = faults.first() else {
        let summary = format!(
            "History is whole: {} chained, and every live row agrees with it.",
            count(head.revision as usize, "entry", "entries")
        );
        return Ok(Verified {
            ok: true,
            summary,
            head: CheckpointView::new(head.revision, head.hash),
        });
    };
    let listed: Vec<Value> = faults.iter().take(MAX_FAULTS).map(fault_json).collect();
    let message = format!(
        "History does not verify: {}. {}",
        count(faults.len(), "fault", "faults"),
        first.message
    );
    Err(Error::new(Code::HistoryBroken, message)
        .with("ok", false)
        .with("faults", listed))
}

fn fault_json(fault: &Fault) -> Value {
    let kind = match fault.kind {
        FaultKind::EntryEdited => "entry_edited",
        FaultKind::EntryRemoved => "entry_removed",
        FaultKind::EntryReordered => "entry_reordered",
        FaultKind::LiveRowDiffers => "live_row_differs",
        FaultKind::CheckpointMismatch => "checkpoint_mismatch",
    };
    json!({ "kind": kind, "revision": fault.revision, "message": fault.message })
}
