//! Listing, saving and deleting SSO providers.

use rolebook_directory::{
    Context, Draft, Error, Id, Result, Secret, Tenant, Text, View,
    records::{GroupMapping, Provider},
    string_enum, text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Listing, Nothing, Page, access::grants::Access, install::settings::is_loopback,
    optional_text::non_blank, page::by_name, reconcile::sources,
};

/// Members of a provider's group hold a role.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Mapping {
    pub group: String,
    pub role: String,
    /// Null for the whole organisation.
    pub project: Option<String>,
}

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Provider")]
pub struct ProviderView {
    pub id: Id,
    pub slug: String,
    pub name: String,
    pub issuer: String,
    pub client_id: String,
    pub has_client_secret: bool,
    pub scopes: Vec<String>,
    pub organisation: String,
    pub activate_domains: Vec<String>,
    pub groups_claim: String,
    pub mappings: Vec<Mapping>,
    /// The redirect URI to register at the provider; null without a public URL.
    pub redirect_uri: Option<String>,
    pub version: u64,
}

pub const CALLBACK_PATH: &str = "/sso/callback";

impl Mapping {
    fn of(tenant: Option<&Tenant>, mapping: &GroupMapping) -> Self {
        let project = mapping.project_id.and_then(|id| tenant?.projects.get(id));
        Self {
            group: mapping.group.to_string(),
            role: mapping.role.to_string(),
            project: project.map(|project| project.slug.to_string()),
        }
    }

    fn checked(&self, view: &View) -> Result<GroupMapping> {
        let access = Access {
            role: self.role.clone(),
            project: non_blank(&self.project).map(str::to_owned),
            ..Access::default()
        };
        let offer = access.offer(view).map_err(|error| error.at("mappings"))?;
        Ok(GroupMapping {
            group: text::required("mappings", &self.group, 500)?,
            role: offer.role,
            project_id: offer.project_id,
        })
    }
}

impl ProviderView {
    fn of(cx: &Context, provider: &Provider) -> Self {
        let tenant = cx.directory.tenant(provider.org_id);
        let settings = cx.directory.settings();
        Self {
            id: provider.id,
            slug: provider.slug.to_string(),
            name: provider.name.to_string(),
            issuer: provider.issuer.to_string(),
            client_id: provider.client_id.to_string(),
            has_client_secret: provider.secret_set_at.is_some(),
            scopes: provider.scopes.iter().map(Text::to_string).collect(),
            organisation: tenant
                .map(|tenant| tenant.org.slug.to_string())
                .unwrap_or_default(),
            activate_domains: provider
                .activate_domains
                .iter()
                .map(Text::to_string)
                .collect(),
            groups_claim: provider.groups_claim.to_string(),
            mappings: provider
                .mappings
                .iter()
                .map(|mapping| Mapping::of(tenant, mapping))
                .collect(),
            redirect_uri: settings
                .public_url
                .as_ref()
                .map(|url| format!("{url}{CALLBACK_PATH}")),
            version: provider.version,
        }
    }
}

pub fn list(cx: &Context, input: Listing) -> Result<Page<ProviderView>> {
    cx.require_superadmin("see the SSO providers")?;
    let mut keyed = Vec::new();
    for provider in cx.directory.providers.iter() {
        if text::matches(input.search.as_deref(), &[&provider.name]) {
            keyed.push((by_name(&provider.name, provider.id), provider));
        }
    }
    input
        .paging
        .of(keyed, |provider| ProviderView::of(cx, provider))
}

string_enum! {
    Preset { Google = "google", Microsoft = "microsoft", }
}

/// Adds a provider, or changes the one with this slug. What is left out stays as it is.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct SaveProvider {
    pub slug: String,
    /// Fills in the name and the issuer.
    pub preset: Option<Preset>,
    /// For the Microsoft preset: the directory (tenant) id.
    pub microsoft_tenant: Option<String>,
    /// What the sign-in button says.
    pub name: Option<String>,
    pub issuer: Option<String>,
    pub client_id: Option<String>,
    pub client_secret: Option<Secret>,
    /// Scopes to ask for besides openid, email and profile.
    pub scopes: Option<Vec<String>>,
    /// The organisation that a first sign-in joins; the current one unless given.
    pub organisation: Option<String>,
    /// Verified addresses in these domains are active at once.
    pub activate_domains: Option<Vec<String>>,
    /// The claim that lists a person's groups: "groups" unless given.
    pub groups_claim: Option<String>,
    pub mappings: Option<Vec<Mapping>>,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

/// What a preset fills in.
#[derive(Default)]
struct PresetValues {
    name: Option<&'static str>,
    issuer: Option<String>,
}

impl SaveProvider {
    fn preset(&self) -> Result<PresetValues> {
        match self.preset {
            None => Ok(PresetValues::default()),
            Some(Preset::Google) => Ok(PresetValues {
                name: Some("Google"),
                issuer: Some("https://accounts.google.com".to_owned()),
            }),
            Some(Preset::Microsoft) => {
                // "common" would let in every Microsoft directory, each of which can claim any
                // address.
                let Some(tenant) = non_blank(&self.microsoft_tenant).and_then(Id::parse) else {
                    return Err(Error::invalid(
                        "microsoft_tenant",
                        "Give the directory (tenant) id from the Entra admin centre.",
                    ));
                };
                Ok(PresetValues {
                    name: Some("Microsoft"),
                    issuer: Some(format!("https://login.microsoftonline.com/{tenant}/v2.0")),
                })
            }
        }
    }

    /// The organisation that is named, else the provider's, else the current one.
    fn organisation<'a>(&self, cx: &Context<'a>, old: &Provider) -> Result<View<'a>> {
        let Some(slug) = non_blank(&self.organisation) else {
            return cx.view_of(old.org_id).or_else(|_| cx.view());
        };
        match cx.directory.find_tenant(slug) {
            Some(tenant) => cx.view_of(tenant.id()),
            None => Err(Error::not_found("The organisation", slug).at("organisation")),
        }
    }

    /// Validates each value, and gives the provider as it is to be in the view's organisation.
    fn applied_to(&self, old: &Provider, view: &View) -> Result<Provider> {
        let preset = self.preset()?;
        let issuer = non_blank(&self.issuer).or(preset.issuer.as_deref());
        let name = non_blank(&self.name).or(preset.name);
        let old_name = if old.name.is_empty() {
            &old.slug
        } else {
            &old.name
        };
        let client_id = self.client_id.as_deref().unwrap_or(&old.client_id);
        let mut provider = Provider {
            org_id: view.tenant.id(),
            issuer: checked_issuer(issuer.unwrap_or(&old.issuer))?,
            name: text::required("name", name.unwrap_or(old_name), 200)?,
            client_id: text::required("client_id", client_id, 500)?,
            ..old.clone()
        };
        if let Some(secret) = &self.client_secret {
            provider.secret_set_at = if secret.expose().is_empty() {
                None
            } else {
                Some(view.cx.now.later_than(old.secret_set_at))
            };
        }
        if let Some(scopes) = &self.scopes {
            provider.scopes = checked_list("scopes", scopes)?;
        }
        if let Some(domains) = &self.activate_domains {
            provider.activate_domains = checked_list("activate_domains", domains)?;
        }
        let groups_claim = non_blank(&self.groups_claim).unwrap_or(&old.groups_claim);
        provider.groups_claim = text::required("groups_claim", groups_claim, 200)?;
        if let Some(mappings) = &self.mappings {
            let checked = mappings.iter().map(|mapping| mapping.checked(view));
            provider.mappings = checked.collect::<Result<_>>()?;
        }
        Ok(provider)
    }
}

/// Drops the `@` that a domain is often written with.
fn checked_list(field: &str, items: &[String]) -> Result<Vec<Text>> {
    items
        .iter()
        .map(|item| text::required(field, item.trim_start_matches('@'), 200))
        .collect()
}

fn checked_issuer(issuer: &str) -> Result<Text> {
    let issuer = text::web_address("issuer", issuer)?;
    if plain_http_host(&issuer).is_some_and(|host| !is_loopback(host)) {
        return Err(Error::invalid("issuer", "The issuer must use https."));
    }
    Ok(issuer)
}

/// The host of an `http://` address; `None` for any other scheme.
fn plain_http_host(address: &str) -> Option<&str> {
    let rest = address.strip_prefix("http://")?;
    let authority = rest.split('/').next().unwrap_or_default();
    match authority.rsplit_once(':') {
        // The colons inside an IPv6 address's brackets do not start a port.
        Some((host, port)) if !port.ends_with(']') => Some(host),
        _ => Some(authority),
    }
}

pub fn save(draft: &mut Draft, input: &SaveProvider) -> Result<ProviderView> {
    let cx = draft.cx;
    cx.require_superadmin("set up SSO")?;
    let old = match cx.directory.providers.named(&input.slug) {
        Some(old) => Provider::clone(old),
        None => Provider {
            id: draft.new_id(),
            slug: text::slug("slug", &input.slug)?,
            groups_claim: "groups".into(),
            ..Provider::default()
        },
    };
    Draft::expect_version(input.version, old.version, || ProviderView::of(&cx, &old))?;
    let view = input.organisation(&cx, &old)?;
    let provider = input.applied_to(&old, &view)?;
    draft.put(provider.clone())?;
    draft.apply_consequences()?;
    let saved: &Provider = match draft.directory().providers.get(provider.id) {
        Some(saved) => saved.as_ref(),
        None => &provider,
    };
    Ok(ProviderView::of(&draft.cx_after(), saved))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedProvider {
    pub provider: String,
    /// Keep the roles that it gave, as given by hand.
    #[serde(default)]
    pub keep_access: bool,
}

pub fn delete(draft: &mut Draft, input: NamedProvider) -> Result<Nothing> {
    let cx = draft.cx;
    cx.require_superadmin("set up SSO")?;
    let Some(provider) = cx.directory.providers.find(&input.provider) else {
        return Err(Error::not_found("The provider", &input.provider));
    };
    if let Some(source) = cx
        .directory
        .tenant(provider.org_id)
        .and_then(|tenant| tenant.source_of(provider.id))
    {
        draft.remove_source(source, sources::leftovers(input.keep_access))?;
    }
    draft.remove(provider);
    Ok(Nothing {})
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_host_of_a_plain_http_address() {
        assert_eq!(plain_http_host("https://example.org"), None);
        assert_eq!(
            plain_http_host("http://example.org/a:b"),
            Some("example.org")
        );
        assert_eq!(plain_http_host("http://localhost:8080"), Some("localhost"));
        assert_eq!(plain_http_host("http://[::1]"), Some("[::1]"));
        assert_eq!(plain_http_host("http://[::1]:8080/"), Some("[::1]"));
    }
}
