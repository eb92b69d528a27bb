//! SSO providers, and what a sign-in through one does to the directory.

use rolebook_directory::{
    Code, Context, Directory, Draft, Error, Id, Result, Secret, Text,
    records::{GroupMapping, HolderKind, Identity, Offer, Person, Provider, Source, Status},
    string_enum, text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Listing, Nothing, Page,
    access::{grants, grants::Access},
    install::settings::is_loopback,
    optional_text::non_blank,
    page::by_name,
    people::{
        invitations,
        joining::{Proof, Provenance, admit},
        person::{PersonEdit, newcomer},
    },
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

impl ProviderView {
    fn of(cx: &Context, provider: &Provider) -> Self {
        let tenant = cx.directory.tenant(provider.org_id);
        let mapping = |mapping: &GroupMapping| Mapping {
            group: mapping.group.to_string(),
            role: mapping.role.to_string(),
            project: mapping
                .project_id
                .and_then(|id| Some(tenant?.projects.get(id)?.slug.to_string())),
        };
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
            mappings: provider.mappings.iter().map(mapping).collect(),
            redirect_uri: cx
                .directory
                .settings()
                .public_url
                .as_ref()
                .map(|url| format!("{url}{CALLBACK_PATH}")),
            version: provider.version,
        }
    }
}

pub fn list(cx: &Context, input: Listing) -> Result<Page<ProviderView>> {
    cx.require_superadmin("see the SSO providers")?;
    let wanted = cx
        .directory
        .providers
        .iter()
        .filter(|provider| text::matches(input.search.as_deref(), &[&provider.name]));
    input.paging.of(
        wanted.map(|p| (by_name(&p.name, p.id), p)).collect(),
        |provider| ProviderView::of(cx, provider),
    )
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

impl SaveProvider {
    fn preset(&self) -> Result<(Option<String>, Option<String>)> {
        Ok(match self.preset {
            None => (None, None),
            Some(Preset::Google) => (
                Some("Google".to_owned()),
                Some("https://accounts.google.com".to_owned()),
            ),
            Some(Preset::Microsoft) => {
                // "common" would let in every Microsoft directory, each of which can claim any
                // address.
                let tenant = non_blank(&self.microsoft_tenant).and_then(Id::parse);
                let tenant = tenant.ok_or_else(|| {
                    Error::invalid(
                        "microsoft_tenant",
                        "Give the directory (tenant) id from the Entra admin centre.",
                    )
                })?;
                (
                    Some("Microsoft".to_owned()),
                    Some(format!("https://login.microsoftonline.com/{tenant}/v2.0")),
                )
            }
        })
    }
}

fn checked_issuer(issuer: &str) -> Result<Text> {
    let issuer = text::web_address("issuer", issuer)?;
    let authority = issuer
        .strip_prefix("http://")
        .map(|rest| rest.split('/').next().unwrap_or_default());
    match authority.map(|authority| {
        authority
            .rsplit_once(':')
            .filter(|(_, port)| !port.ends_with(']'))
            .map_or(authority, |(host, _)| host)
    }) {
        Some(host) if !is_loopback(host) => {
            Err(Error::invalid("issuer", "The issuer must use https."))
        }
        _ => Ok(issuer),
    }
}

pub fn save(draft: &mut Draft, input: &SaveProvider) -> Result<ProviderView> {
    let cx = draft.cx;
    cx.require_superadmin("set up SSO")?;
    let old = cx
        .directory
        .providers
        .named(&input.slug)
        .map(|provider| Provider::clone(provider));
    let old = match old {
        Some(old) => old,
        None => Provider {
            id: draft.new_id(),
            slug: text::slug("slug", &input.slug)?,
            groups_claim: "groups".into(),
            ..Provider::default()
        },
    };
    Draft::expect_version(input.version, old.version, || ProviderView::of(&cx, &old))?;
    let view = match non_blank(&input.organisation) {
        Some(slug) => cx.view_of(
            cx.directory
                .find_tenant(slug)
                .ok_or_else(|| Error::not_found("The organisation", slug).at("organisation"))?
                .id(),
        )?,
        None => cx.view_of(old.org_id).or_else(|_| cx.view())?,
    };
    let (preset_name, preset_issuer) = input.preset()?;
    let texts = |field: &str, list: &Option<Vec<String>>, old: &[Text]| match list {
        Some(list) => list
            .iter()
            .map(|item| text::required(field, item.trim_start_matches('@'), 200))
            .collect(),
        None => Ok(old.to_vec()),
    };
    let mapping = |mapping: &Mapping| {
        let access = Access {
            role: mapping.role.clone(),
            project: non_blank(&mapping.project).map(str::to_owned),
            ..Access::default()
        };
        let offer = access.offer(&view).map_err(|error| error.at("mappings"))?;
        Ok(GroupMapping {
            group: text::required("mappings", &mapping.group, 500)?,
            role: offer.role,
            project_id: offer.project_id,
        })
    };
    let issuer = checked_issuer(
        non_blank(&input.issuer)
            .or(preset_issuer.as_deref())
            .unwrap_or(&old.issuer),
    )?;
    let provider = Provider {
        name: text::required(
            "name",
            non_blank(&input.name)
                .or(preset_name.as_deref())
                .unwrap_or(if old.name.is_empty() {
                    &old.slug
                } else {
                    &old.name
                }),
            200,
        )?,
        client_id: text::required(
            "client_id",
            input.client_id.as_deref().unwrap_or(&old.client_id),
            500,
        )?,
        secret_set_at: match &input.client_secret {
            Some(secret) => {
                (!secret.expose().is_empty()).then(|| cx.now.later_than(old.secret_set_at))
            }
            None => old.secret_set_at,
        },
        issuer,
        scopes: texts("scopes", &input.scopes, &old.scopes)?,
        org_id: view.tenant.id(),
        activate_domains: texts(
            "activate_domains",
            &input.activate_domains,
            &old.activate_domains,
        )?,
        groups_claim: text::required(
            "groups_claim",
            non_blank(&input.groups_claim).unwrap_or(&old.groups_claim),
            200,
        )?,
        mappings: input
            .mappings
            .as_ref()
            .map_or(Ok(old.mappings.clone()), |list| {
                list.iter().map(mapping).collect::<Result<_>>()
            })?,
        ..old
    };
    draft.put(provider.clone())?;
    draft.apply_consequences()?;
    Ok(ProviderView::of(
        &draft.cx_after(),
        draft
            .directory()
            .providers
            .get(provider.id)
            .map_or(&provider, AsRef::as_ref),
    ))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedProvider {
    pub provider: String,
}

pub fn delete(draft: &mut Draft, input: NamedProvider) -> Result<Nothing> {
    draft.cx.require_superadmin("set up SSO")?;
    draft.remove(
        draft
            .cx
            .directory
            .providers
            .find(&input.provider)
            .ok_or_else(|| Error::not_found("The provider", &input.provider))?,
    );
    Ok(Nothing {})
}

/// What a provider said of someone, after its token was verified.
#[derive(Debug, Default)]
pub struct Claims {
    pub subject: String,
    pub email: Option<String>,
    pub email_verified: bool,
    pub name: Option<String>,
    pub groups: Vec<String>,
}

impl Claims {
    /// Whether the provider says that this person's present address is theirs who signs in.
    pub fn vouch_for(&self, person: &Person) -> bool {
        let [claimed, present] =
            [self.email.as_deref(), person.email.as_deref()].map(|address| address.map(text::fold));
        self.email_verified && present.is_some() && claimed == present
    }

    /// The existing account that a sign-in with these claims could open.
    pub fn account(&self, directory: &Directory, provider: &Provider) -> Option<Id> {
        let linked = directory
            .identity(&provider.issuer, &self.subject)
            .map(|identity| identity.person_id);
        linked.or_else(|| Some(directory.with_login(self.email.as_deref()?)?.id))
    }
}

/// As the system, in the provider's organisation: finds or makes the account, and re-applies the
/// provider's mappings. `provenance` is that of [`Claims::account`].
pub fn sign_in(
    draft: &mut Draft,
    provider: &Provider,
    claims: &Claims,
    provenance: &Provenance,
    admin_emails: &[String],
) -> Result<Id> {
    let linked = draft
        .cx
        .directory
        .identity(&provider.issuer, &claims.subject);
    let id = match linked {
        Some(identity) => identity.person_id,
        None => first_sign_in(draft, provider, claims, provenance, admin_emails)?,
    };
    let mut person = draft.person(id)?;
    if person.deleted_at.is_some() || draft.subject(id)?.deleted_at().is_some() {
        return Err(
            Error::new(Code::NotActive, "This account was deleted. Ask an admin.")
                .with("account_status", Status::Deleted),
        );
    }
    person.name = claims
        .name
        .as_deref()
        .and_then(|name| text::optional("name", name, 200).ok().flatten())
        .or(person.name);
    let may_join = person.email.is_none() || claims.vouch_for(&person);
    draft.put(person)?;
    if !may_join && draft.tenant()?.membership(id).is_none() {
        // They sign in to the organisations that they have. This one would take them for the holder
        // of the address.
        return Ok(id);
    }
    let proof = Proof::Provider(linked.map(|identity| identity.id));
    admit(
        draft,
        provider.org_id,
        id,
        Status::Pending,
        (proof, provenance),
    )?;

    let reason = format!("Groups at {}", provider.slug);
    let wanted: Vec<_> = provider
        .mappings
        .iter()
        .filter(|mapping| claims.groups.iter().any(|group| mapping.group == group))
        .collect();
    let is_wanted = |role: &Text, project| {
        wanted
            .iter()
            .any(|mapping| (&mapping.role, mapping.project_id) == (role, project))
    };
    grants::take(draft, id, |grant| {
        grant.source == Source::Sso
            && grant.reason.as_deref() == Some(&reason)
            && !is_wanted(&grant.role, grant.project_id)
    })?;
    for mapping in wanted {
        let offer = Offer {
            role: mapping.role.clone(),
            project_id: mapping.project_id,
            ends_at: None,
        };
        grants::give(
            draft,
            (HolderKind::Person, id),
            &offer,
            Some(&reason),
            Source::Sso,
        )?;
    }
    Ok(id)
}

fn first_sign_in(
    draft: &mut Draft,
    provider: &Provider,
    claims: &Claims,
    provenance: &Provenance,
    admin_emails: &[String],
) -> Result<Id> {
    let directory = draft.cx.directory;
    let claimed = claims
        .email
        .as_deref()
        .filter(|email| text::email(email).is_ok());
    let verified = claimed.filter(|_| claims.email_verified).map(text::fold);
    let is_admin = verified
        .as_ref()
        .is_some_and(|email| admin_emails.iter().any(|admin| text::fold(admin) == email));
    let domain = verified
        .as_ref()
        .and_then(|email| email.rsplit_once('@'))
        .map(|(_, domain)| domain);
    let welcome = is_admin
        || provider
            .activate_domains
            .iter()
            .any(|listed| Some(text::fold(listed).as_str()) == domain);
    let status = if welcome {
        Status::Active
    } else {
        Status::Pending
    };

    let id = match claimed.and_then(|email| directory.with_login(email)) {
        Some(known) if claims.vouch_for(known) => {
            admit(
                draft,
                provider.org_id,
                known.id,
                status,
                (Proof::Provider(None), provenance),
            )?;
            let open = draft
                .tenant()?
                .invitations_to(known.id)
                .find(|i| invitations::usable(directory, i.id, draft.now()).is_ok());
            if let Some(invitation) = open
                .filter(|invitation| !invitation.existing_account)
                .cloned()
            {
                invitations::complete(draft, &invitation)?;
            }
            known.id
        }
        Some(_) => {
            let message = format!(
                "{} has not verified your address, so it cannot be linked to an account here. Ask \
                 an admin.",
                provider.name
            );
            return Err(Error::refused(message));
        }
        None => {
            // An unverified address is not taken: its real owner would later be linked to a
            // stranger's account.
            let stand_in = || {
                format!(
                    "{}-{}",
                    provider.slug,
                    text::words(&claims.subject, "")
                        .chars()
                        .take(48)
                        .collect::<String>()
                )
            };
            let mut edit = PersonEdit {
                email: verified.as_ref().and(claimed).map(str::to_owned),
                ..PersonEdit::default()
            };
            if verified.is_none() {
                edit.username = Some(stand_in());
                edit.fields
                    .insert("unverified_email".to_owned(), claimed.map(str::to_owned));
            }
            let (person, membership) = newcomer(draft, provider.org_id, &edit, status)?;
            let id = person.id;
            draft.put(person)?;
            draft.put(membership)?;
            id
        }
    };
    let person = draft.person(id)?;
    if is_admin && !person.superadmin && matches!(person.status, Status::Active | Status::Pending) {
        // Whoever made this account beforehand must not keep a way into it now that it is a
        // superadmin's.
        draft.put(Person {
            superadmin: true,
            status: Status::Active,
            password_set_at: None,
            two_factor_since: None,
            ..person
        })?;
        directory
            .identities_of(id)
            .for_each(|identity| draft.remove(identity));
        directory
            .tenants_of(id)
            .try_for_each(|tenant| draft.end_credentials_and_requests(tenant.id(), id))?;
    }
    let identity = Identity {
        id: draft.new_id(),
        person_id: id,
        issuer: provider.issuer.clone(),
        subject: text::required("subject", &claims.subject, 255)?,
    };
    draft.put(identity)?;
    Ok(id)
}
