//! The one table of what other systems, and people in four languages, call each column.

use std::{collections::HashMap, sync::LazyLock};

use rolebook_directory::{
    Result,
    text::{self, search_key},
};

/// What a column holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Email,
    Username,
    /// An address if the row has no other, else a username: a user principal name, for one.
    Login,
    Name,
    FirstName,
    LastName,
    Phone,
    ExternalId,
    Status,
    /// Yes means active.
    Enabled,
    /// Yes means suspended.
    Blocked,
    /// Active Directory's flags.
    AccountControl,
    /// Tells people from computers and bots.
    ObjectClass,
    Groups,
    /// Rolebook's own `role@project`.
    Access,
    Role,
    Projects,
    /// Yes means a foreign role, named as the column is.
    RoleFlag,
    /// When the row's roles end.
    Until,
    Custom(String),
    /// Never stored, shown or logged.
    Secret,
    Ignore,
}

use Target::*;

/// The names by which `--map-column` and the wizard speak of each.
const WORDS: [(&str, Target); 21] = [
    ("email", Email),
    ("username", Username),
    ("login", Login),
    ("name", Name),
    ("first_name", FirstName),
    ("last_name", LastName),
    ("phone", Phone),
    ("external_id", ExternalId),
    ("status", Status),
    ("enabled", Enabled),
    ("blocked", Blocked),
    ("account_control", AccountControl),
    ("object_class", ObjectClass),
    ("groups", Groups),
    ("access", Access),
    ("role", Role),
    ("projects", Projects),
    ("role_flag", RoleFlag),
    ("until", Until),
    ("secret", Secret),
    ("ignore", Ignore),
];

/// Marks a header, or a mapping, as a custom field whatever its name.
pub const FIELD_PREFIX: &str = "field:";

impl Target {
    pub fn identifies(&self) -> bool {
        matches!(self, Email | Username | Login | ExternalId)
    }

    /// Only one column can hold it.
    pub fn is_single(&self) -> bool {
        matches!(
            self,
            Email
                | Username
                | Login
                | Name
                | FirstName
                | LastName
                | Phone
                | ExternalId
                | Until
                | Custom(_)
        )
    }

    pub fn word(&self) -> String {
        match self {
            Custom(key) => format!("{FIELD_PREFIX}{key}"),
            known => WORDS
                .iter()
                .find(|(_, target)| target == known)
                .map(|(word, _)| (*word).to_owned())
                .unwrap_or_default(),
        }
    }

    /// Any other word names a custom field.
    pub fn from_word(word: &str) -> Result<Self> {
        if let Some(key) = word.trim().strip_prefix(FIELD_PREFIX) {
            return Self::custom(key);
        }
        match text::words(word, "_").as_str() {
            "" | "skip" | "none" => Ok(Ignore),
            "e_mail" => Ok(Email),
            "group" => Ok(Groups),
            "roles" => Ok(Role),
            "project" => Ok(Projects),
            word => match WORDS.iter().find(|(known, _)| *known == word) {
                Some((_, target)) => Ok(target.clone()),
                None => Self::custom(word),
            },
        }
    }

    fn custom(key: &str) -> Result<Self> {
        Ok(Custom(text::field_key(key)?.into()))
    }
}

/// Each line is a meaning and its aliases as [`key`] writes them. Where two columns mean the same,
/// the earlier alias wins.
const ALIASES: &[(&str, &str)] = &[
    (
        "email",
        "email emailaddress mail primaryemail workemail businessemail primarysmtpaddress \
         mailaddress useremail emailadresse mailadresse courriel adresseemail adressemail \
         adresseelectronique adressecourriel mel correo correoelectronico direcciondecorreo \
         direcciondecorreoelectronico emailid",
    ),
    (
        "username",
        "username samaccountname uid handle accountname benutzername benutzer anmeldename kennung \
         identifiant nomdutilisateur utilisateur usuario nombredeusuario",
    ),
    (
        "login",
        "userprincipalname upn login loginname signinname benutzerprinzipalname user",
    ),
    (
        "name",
        "fullname realname displayname name cn commonname formatted anzeigename vollstandigername \
         vorundnachname nomcomplet nomaffiche nomdaffichage nometprenom nom nombrecompleto \
         nombreparamostrar nombreyapellidos nombre employeename employee mitarbeiter",
    ),
    (
        "first_name",
        "firstname givenname first forename vorname prenom nombredepila",
    ),
    (
        "last_name",
        "lastname surname familyname sn last nachname familienname nomdefamille apellido apellidos",
    ),
    (
        "phone",
        "phone phonenumber telephonenumber telephone officephone workphone businessphone \
         businessphones primaryphone telefon telefonnummer numerodetelephone telefono \
         numerodetelefono tel mobile mobilephone cellphone handy mobil mobiltelefon portable \
         movil celular",
    ),
    (
        "external_id",
        "externalid objectid objectguid entryuuid externeid idexterne idexterno userid id",
    ),
    (
        "status",
        "status accountstatus userstatus kontostatus zustand statut etat estado",
    ),
    (
        "enabled",
        "enabled accountenabled isenabled active isactive aktiv aktiviert actif activo habilitado",
    ),
    (
        "blocked",
        "blocked blocksignin blockcredential signinblocked suspended issuspended disabled \
         isdisabled accountdisabled locked lockedout nsaccountlock deactivated inactive deleted \
         gesperrt deaktiviert bloque desactive suspendu bloqueado suspendido deshabilitado",
    ),
    ("account_control", "useraccountcontrol"),
    ("object_class", "objectclass"),
    (
        "groups",
        "groups group memberof teams gruppen gruppe groupes groupe grupos grupo",
    ),
    ("access", "access"),
    (
        "role",
        "role roles userrole accesslevel permission permissions rolle rollen berechtigung rol",
    ),
    (
        "projects",
        "projects project sites site environments projekte projekt projets projet proyectos \
         proyecto",
    ),
    (
        "role_flag",
        "isadmin admin administrator superadmin issuperadmin superuser issuperuser isowner \
         isstaff tenantadmin istenantadmin",
    ),
    (
        "until",
        "until accessuntil validuntil accessends gultigbis valablejusquau validohasta",
    ),
    (
        "field:department",
        "department dept abteilung departement departamento",
    ),
    (
        "field:job_title",
        "jobtitle title position stellenbezeichnung poste fonction puesto cargo",
    ),
    (
        "field:employee_id",
        "employeeid employeenumber personalnummer matricule numerodeempleado",
    ),
    ("field:city", "city l stadt ort ville ciudad"),
    (
        "field:office",
        "office physicaldeliveryofficename buro bureau oficina",
    ),
    (
        "ignore",
        "dn distinguishedname changetype objectcategory objectsid instancetype samaccounttype \
         primarygroupid structuralobjectclass creatorsname modifiersname createtimestamp \
         modifytimestamp entrycsn entrydn subschemasubentry hassubordinates usncreated usnchanged \
         dscorepropagationdata codepage countrycode accountexpires logoncount lastlogoff \
         lastlogon lastlogontimestamp lastlogondate lastlogin lastsignin lastsigninat whencreated \
         whenchanged created createdat createddatetime createdtimestamp updatedat lastupdated \
         joinedat licenses proxyaddresses recoveryemail recoveryphone billingactive has2fa hassso \
         jpegphoto thumbnailphoto photo avatar usercertificate seealso newprimaryemail \
         2svenrolled 2svenforced emailusage driveusage emailverified",
    ),
];

/// Parts of a header that mark its column as secret.
const SECRET_STEMS: &str = "password passwd passwort kennwort motdepasse contrasena passphrase \
                            passcode secret credential apikey privatekey accesskey recoverycode \
                            backupcode recoveryanswer securityanswer principalkey nthash";
const SECRET_WORDS: &str = "pass pwd pw mdp clave pin hash salt token otp totp key krb5key";

static BY_ALIAS: LazyLock<HashMap<&str, (Target, usize)>> = LazyLock::new(|| {
    let mut by_alias = HashMap::new();
    for (word, aliases) in ALIASES {
        let Ok(target) = Target::from_word(word) else {
            continue;
        };
        for (rank, alias) in aliases.split_whitespace().enumerate() {
            by_alias.insert(alias, (target.clone(), rank));
        }
    }
    by_alias
});

/// A header without its case, accents, spaces and punctuation.
pub fn key(header: &str) -> String {
    search_key(header)
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

pub fn unnamed(column: usize) -> String {
    format!("Column {}", column + 1)
}

/// `Name [displayName] Required` has the label `Name`.
pub fn label(header: &str) -> &str {
    let label = header.split(['[', '(']).next().unwrap_or_default().trim();
    if label.is_empty() {
        header.trim_matches(['[', ']', '(', ')'])
    } else {
        label
    }
}

/// `employeeType` and `Employee type` are both `employee_type`.
pub fn snake_case(header: &str) -> String {
    let mut spaced = String::new();
    for (letter, next) in header.chars().zip(header.chars().skip(1).chain([' '])) {
        spaced.push(letter);
        if letter.is_lowercase() && next.is_uppercase() {
            spaced.push(' ');
        }
    }
    text::words(&spaced, "_")
}

fn is_secret(header: &str) -> bool {
    let key = key(header);
    let words = snake_case(&search_key(&snake_case(header)));
    let is_secretary = key.starts_with("secretar");
    let has_stem = SECRET_STEMS
        .split_whitespace()
        .any(|stem| key.contains(stem));
    let has_word = words
        .split('_')
        .any(|word| SECRET_WORDS.split_whitespace().any(|secret| secret == word));
    (has_stem && !is_secretary) || has_word || key.ends_with("pwd")
}

/// What stands in a header's square brackets.
fn bracketed(header: &str) -> Option<&str> {
    let (_, rest) = header.split_once('[')?;
    let (inner, _) = rest.split_once(']')?;
    Some(inner)
}

/// Whether what a header has in parentheses changes its meaning: "E-mail (private)" is not the
/// person's address, but "Email (required)" is.
fn is_qualified(header: &str) -> bool {
    let Some((_, rest)) = header.split_once('(') else {
        return false;
    };
    let remark = key(rest);
    let harmless = [
        "required", "optional", "yesno", "janein", "ouinon", "sino", "work", "primary", "pflicht",
        "obligat",
    ];
    !harmless.iter().any(|word| remark.starts_with(word))
}

/// What a header is known to mean, and how good a name for it this is (lower is better).
pub fn recognise(header: &str) -> Option<(Target, usize)> {
    if header.len() > 200 {
        return None;
    }
    if let Some(field) = header.strip_prefix(FIELD_PREFIX) {
        return Some((Target::custom(field).ok()?, 0));
    }
    let bracketed = bracketed(header);
    // Entra's "Block sign in [accountEnabled]" means what its label says, and its "User name" what
    // the brackets say.
    let principal = bracketed.filter(|inner| key(inner) == "userprincipalname");
    let label = if is_qualified(header) {
        None
    } else {
        Some(label(header))
    };
    let candidates = [principal, Some(header), label, bracketed];
    for candidate in candidates.into_iter().flatten() {
        if let Some(known) = BY_ALIAS.get(key(candidate).as_str()) {
            return Some(known.clone());
        }
    }
    is_secret(header).then_some((Secret, 0))
}
