//! What a sign-in through a provider does to the directory.

use rolebook_directory::{
    Code, Directory, Draft, Error, Id, Result,
    records::{Person, Provider, Source, Status},
    text,
};

use crate::{
    people::{
        invitations,
        joining::{Proof, Provenance, admit},
        person::PersonEdit,
    },
    reconcile::{
        reconciler::{self, Claim, Match, Matcher, StatedAccess, StatedPerson, Statement, Whole},
        sources,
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
///
/// With the inner error nobody signs in, but a question for the admins is to be committed.
pub fn sign_in(
    draft: &mut Draft,
    provider: &Provider,
    claims: &Claims,
    provenance: &Provenance,
    admin_emails: &[String],
) -> Result<Result<Id>> {
    let source = sources::of_provider(draft, provider)?;
    let is_admin = claims.verified_address().is_some_and(|address| {
        admin_emails
            .iter()
            .any(|admin| text::fold(admin) == text::fold(address))
    });
    let is_trusted = is_admin
        || claims
            .verified_address()
            .is_some_and(|address| activates(provider, &text::fold(address)));
    let first_status = if is_trusted {
        Status::Active
    } else {
        Status::Pending
    };

    let mut stated = stated_person(provider, claims, first_status);
    let found = Matcher {
        draft,
        view: &draft.view()?,
        source: Some(&source),
    }
    .identify(&stated)?;
    match found {
        Match::Linked(id) | Match::Returning(id) => {
            if !admit_linked(draft, provider, claims, id, provenance)? {
                return Ok(Ok(id));
            }
            name_as_known(&mut stated, id);
        }
        Match::Proposed(id) => {
            require_vouched(draft, provider, claims, id)?;
            admit(
                draft,
                provider.org_id,
                id,
                first_status,
                (Proof::Provider(None), provenance),
            )?;
            complete_open_invitation(draft, id)?;
            name_as_known(&mut stated, id);
        }
        Match::Doubtful(id) => require_vouched(draft, provider, claims, id)?,
        Match::New if claims.email_verified && stated.values.email.is_some() => {}
        Match::New => name_without_address(&mut stated, provider, claims),
    }
    let Ok(id) = reconciler::reconcile_one(draft, &statement_of(source, stated))? else {
        // Whoever this is may not learn whose the address was.
        return Ok(Err(Error::refused(format!(
            "Your address belongs to an account that {} knew under another id. Ask an admin to \
             say whether it is yours.",
            provider.name
        ))));
    };
    let person = draft.person(id)?;
    let is_first = !matches!(found, Match::Linked(_));
    if is_first
        && is_admin
        && !person.superadmin
        && matches!(person.status, Status::Active | Status::Pending)
    {
        make_superadmin(draft, person)?;
    }
    Ok(Ok(id))
}

fn statement_of(source: Source, stated: StatedPerson) -> Statement {
    Statement {
        source: Some(source),
        people: vec![stated],
        whole: Whole {
            access_of_people: true,
            ..Whole::default()
        },
        ..Statement::default()
    }
}

/// With the roles that their groups at the provider map to.
fn stated_person(provider: &Provider, claims: &Claims, status: Status) -> StatedPerson {
    let mut access = Vec::new();
    for mapping in &provider.mappings {
        if claims.groups.iter().any(|group| mapping.group == group) {
            access.push(StatedAccess {
                role: mapping.role.clone(),
                project: mapping.project_id.map(|id| id.to_string()),
                ends_at: None,
                reason: Some(format!("Groups at {}", provider.slug)),
            });
        }
    }
    // A name that cannot be stored does not stop the sign-in: the old one stays.
    let name = claims
        .name
        .clone()
        .filter(|name| matches!(text::optional("name", name, 200), Ok(Some(_))));
    let values = PersonEdit {
        external_id: Some(claims.subject.clone()),
        email: claims.address().map(str::to_owned),
        name,
        ..PersonEdit::default()
    };
    StatedPerson {
        values,
        status: Some(status),
        access,
        ..StatedPerson::default()
    }
}

/// A provider changes neither the address nor the status of someone who has an account.
fn name_as_known(stated: &mut StatedPerson, id: Id) {
    stated.claim = Claim::Is(id);
    stated.values.email = None;
    stated.status = None;
}

/// An unverified address is not taken: its owner would later be linked to a stranger's account.
fn name_without_address(stated: &mut StatedPerson, provider: &Provider, claims: &Claims) {
    let subject: String = text::words(&claims.subject, "").chars().take(48).collect();
    stated.claim = Claim::New;
    stated.values.username = Some(format!("{}-{subject}", provider.slug));
    stated
        .values
        .fields
        .insert("unverified_email".to_owned(), stated.values.email.take());
}

fn require_vouched(draft: &Draft, provider: &Provider, claims: &Claims, id: Id) -> Result<()> {
    if claims.vouch_for(&draft.person(id)?) {
        return Ok(());
    }
    Err(Error::refused(format!(
        "{} has not verified your address, so it cannot be linked to an account here. Ask an \
         admin.",
        provider.name
    )))
}

/// Says whether someone whom the provider knows is, or now becomes, a member of its organisation.
fn admit_linked(
    draft: &mut Draft,
    provider: &Provider,
    claims: &Claims,
    id: Id,
    provenance: &Provenance,
) -> Result<bool> {
    let person = draft.person(id)?;
    if draft.subject(id)?.deleted_at().is_some() {
        let error = Error::new(Code::NotActive, "This account was deleted. Ask an admin.");
        return Err(error.with("account_status", Status::Deleted));
    }
    let may_join = person.email.is_none() || claims.vouch_for(&person);
    if !may_join && draft.tenant()?.membership(id).is_none() {
        // They sign in to the organisations that they have. This one would take them for the holder
        // of the address.
        return Ok(false);
    }
    let identity = draft
        .cx
        .directory
        .identity(&provider.issuer, &claims.subject);
    let proof = Proof::Provider(identity.map(|identity| identity.id));
    admit(
        draft,
        provider.org_id,
        id,
        Status::Pending,
        (proof, provenance),
    )?;
    Ok(true)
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
