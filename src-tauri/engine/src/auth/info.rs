//! What a sign-in screen is told before anyone has signed in.

use rolebook_directory::Result;
use rolebook_operations::Nothing;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{API_VERSION, Call, VERSION};

/// What a sign-in screen needs to know.
#[derive(Serialize, JsonSchema)]
pub struct Info {
    /// Always "rolebook".
    product: &'static str,
    version: &'static str,
    api_version: u32,
    /// False until someone has run "rolebook init".
    initialised: bool,
    sign_up: bool,
    /// Password resets can be sent by mail.
    mail: bool,
    providers: Vec<ProviderButton>,
}

#[derive(Serialize, JsonSchema)]
struct ProviderButton {
    slug: String,
    name: String,
}

pub async fn info(call: Call, _: Nothing) -> Result<Info> {
    let directory = call.directory();
    let settings = directory.settings();
    let mut providers: Vec<_> = directory
        .providers
        .iter()
        .map(|provider| ProviderButton {
            slug: provider.slug.to_string(),
            name: provider.name.to_string(),
        })
        .collect();
    providers.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Info {
        product: "rolebook",
        version: VERSION,
        api_version: API_VERSION,
        initialised: directory.tenants().len() > 0,
        sign_up: settings.sign_up_org_id.is_some(),
        mail: settings.mail.is_some(),
        providers,
    })
}
