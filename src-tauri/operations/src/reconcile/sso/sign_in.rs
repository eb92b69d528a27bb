//! What a sign-in through a provider does to the directory.

use rolebook_directory::{
    Code, Directory, Draft, Error, Id, Result,
    records::{GrantSource, HolderKind, Identity, Offer, Person, Provider, Status},
    text,
};

use crate::{
    access::grants,
    people::{
        invitations,
        joining::{Proof, Provenance, admit},
        person::{PersonEdit, newcomer},
    },
};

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
        let claimed = self.email.as_deref().map(text::fold);
        let present = person.email.as_deref().map(text::fold);
        self.email_verified && present.is_some() && claimed == present
    }

    /// The existing account that a sign-in with these claims could open.
    pub fn account(&self, directory: &Directory, provider: &Provider) -> Option<Id> {
        match directory.identity(&provider.issuer, &self.subject) {
            Some(identity) => Some(identity.person_id),
            None => Some(directory.with_login(self.email.as_deref()?)?.id),
        }
    }

    /// The claimed address, if it is a well-formed one.
    fn address(&self) -> Option<&str> {
        self.email
            .as_deref()
            .filter(|email| text::email(email).is_ok())
    }

    fn verified_address(&self) -> Option<&str> {
        if self.email_verified {
            self.address()
        } else {
            None
        }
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
    // A name that cannot be stored does not stop the sign-in: the old one stays.
    if let Some(name) = &claims.name
        && let Ok(Some(name)) = text::optional("name", name, 200)
    {
        person.name = Some(name);
    }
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
    apply_mappings(draft, provider, claims, id)?;
    Ok(id)
}

/// Makes the person's grants from this provider those that their groups there map to.
fn apply_mappings(draft: &mut Draft, provider: &Provider, claims: &Claims, id: Id) -> Result<()> {
    let reason = format!("Groups at {}", provider.slug);
    let mut wanted = Vec::new();
    for mapping in &provider.mappings {
        if claims.groups.iter().any(|group| mapping.group == group) {
            wanted.push(Offer {
                role: mapping.role.clone(),
                project_id: mapping.project_id,
                ends_at: None,
            });
        }
    }
    grants::take(draft, id, |grant| {
        let is_wanted = wanted
            .iter()
            .any(|offer| offer.role == grant.role && offer.project_id == grant.project_id);
        grant.source == GrantSource::Sso && grant.reason.as_deref() == Some(&reason) && !is_wanted
    })?;
    let holder = (HolderKind::Person, id);
    for offer in &wanted {
        grants::give(draft, holder, offer, Some(&reason), GrantSource::Sso)?;
    }
    Ok(())
}

/// Links the provider's subject to the account with its verified address, or to a new one.
fn first_sign_in(
    draft: &mut Draft,
    provider: &Provider,
    claims: &Claims,
    provenance: &Provenance,
    admin_emails: &[String],
) -> Result<Id> {
    let directory = draft.cx.directory;
    let mut is_admin = false;
    let mut status = Status::Pending;
    if let Some(address) = claims.verified_address().map(text::fold) {
        is_admin = admin_emails
            .iter()
            .any(|admin| text::fold(admin) == address);
        if is_admin || activates(provider, &address) {
            status = Status::Active;
        }
    }
    let id = match claims
        .address()
        .and_then(|email| directory.with_login(email))
    {
        Some(known) if claims.vouch_for(known) => {
            let proof = Proof::Provider(None);
            admit(
                draft,
                provider.org_id,
                known.id,
                status,
                (proof, provenance),
            )?;
            complete_open_invitation(draft, known.id)?;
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
        None => create_account(draft, provider, claims, status)?,
    };
    let person = draft.person(id)?;
    if is_admin && !person.superadmin && matches!(person.status, Status::Active | Status::Pending) {
        make_superadmin(draft, person)?;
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

/// Whether this folded address is in a domain whose people are active at once.
fn activates(provider: &Provider, address: &str) -> bool {
    let Some((_, domain)) = address.rsplit_once('@') else {
        return false;
    };
    provider
        .activate_domains
        .iter()
        .any(|listed| text::fold_domain(listed).as_str() == domain)
}

fn complete_open_invitation(draft: &mut Draft, person: Id) -> Result<()> {
    let directory = draft.cx.directory;
    let open = draft
        .tenant()?
        .invitations_to(person)
        .find(|invitation| invitations::usable(directory, invitation.id, draft.now()).is_ok())
        .cloned();
    if let Some(invitation) = open
        && !invitation.existing_account
    {
        invitations::complete(draft, &invitation)?;
    }
    Ok(())
}

fn create_account(
    draft: &mut Draft,
    provider: &Provider,
    claims: &Claims,
    status: Status,
) -> Result<Id> {
    let mut edit = PersonEdit::default();
    if let Some(address) = claims.verified_address() {
        edit.email = Some(address.to_owned());
    } else {
        // An unverified address is not taken: its real owner would later be linked to a stranger's
        // account.
        let subject: String = text::words(&claims.subject, "").chars().take(48).collect();
        edit.username = Some(format!("{}-{subject}", provider.slug));
        let address = claims.address().map(str::to_owned);
        edit.fields.insert("unverified_email".to_owned(), address);
    }
    let (person, membership) = newcomer(draft, provider.org_id, &edit, status)?;
    let id = person.id;
    draft.put(person)?;
    draft.put(membership)?;
    Ok(id)
}

/// Whoever made this account beforehand must not keep a way into it once it is a superadmin's.
fn make_superadmin(draft: &mut Draft, person: Person) -> Result<()> {
    let directory = draft.cx.directory;
    let id = person.id;
    draft.put(Person {
        superadmin: true,
        status: Status::Active,
        password_set_at: None,
        two_factor_since: None,
        ..person
    })?;
    for identity in directory.identities_of(id) {
        draft.remove(identity);
    }
    for tenant in directory.tenants_of(id) {
        draft.end_credentials_and_requests(tenant.id(), id)?;
    }
    Ok(())
}
