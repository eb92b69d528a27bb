//! Reading every kind of file that admins bring, without a directory.

use proptest::{prelude::*, sample::select};
use rolebook_formats::{ReadOptions, read_people};

use crate::support::*;

/// Each person that a file gives, in a line: address, username, name, status, groups.
#[track_caller]
fn read(file: impl AsRef<[u8]>) -> Vec<String> {
    let (_, file) = read_people(file.as_ref(), &ReadOptions::default()).unwrap();
    assert_eq!(file.errors, []);
    let line = |row: &rolebook_operations::reconcile::import::Row| {
        let texts = [&row.person.email, &row.person.username, &row.person.name]
            .map(|text| text.clone().unwrap_or_default());
        format!(
            "{}/{}/{}",
            texts.join("/"),
            row.status.unwrap_or_default().word(),
            sorted(row.groups.clone()).join("+")
        )
    };
    file.rows.iter().map(line).collect()
}

/// The message for a file that is refused, or for its first bad row.
fn error_message(file: impl AsRef<[u8]>) -> String {
    read_people(file.as_ref(), &ReadOptions::default()).map_or_else(
        |error| error.message,
        |(_, file)| format!("row {}: {}", file.errors[0].row, file.errors[0].message),
    )
}

fn utf16(text: &str, big_endian: bool) -> Vec<u8> {
    text.encode_utf16()
        .flat_map(|unit| {
            if big_endian {
                unit.to_be_bytes()
            } else {
                unit.to_le_bytes()
            }
        })
        .collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| letter as u8).collect()
}

#[test]
fn untidy_files_read_like_the_clean_one() {
    let clean = "email,name,status\njo@example.test,Jörg Müller,active\nre@example.test,\"Öz, \
                 René\",suspended\n";
    let expected = [
        "jo@example.test//Jörg Müller/active/",
        "re@example.test//Öz, René/suspended/",
    ];
    let semicolons =
        "email;name;status\njo@example.test;Jörg Müller;active\nre@example.test;Öz, René;suspended";
    let variants: Vec<Vec<u8>> = vec![
        clean.into(),
        format!("\u{feff}{clean}").into(),
        utf16(&format!("\u{feff}{clean}"), false),
        utf16(&format!("\u{feff}{clean}"), true),
        utf16(clean, false),
        latin1(semicolons),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        semicolons.replace(';', "\t").into(),
        format!("sep=|\n{}", semicolons.replace(';', "|")).into(),
        format!("Staff list, October\n\n;;\n{semicolons}\n;;\n\n").into(),
        format!("#TYPE Selected.ADUser\n{clean}").into(),
        clean.replace("re@", "email,name,status\nre@").into(),
        clean.replace(",active", "").into(),
        " E-Mail Address , FULL NAME, Enabled\n jo@example.test , Jörg Müller, \
         Yes\nre@example.test, \"Öz, René\", FALSE"
            .into(),
        "Courriel;Nom complet;Statut\njo@example.test;Jörg Müller;actif\nre@example.test;Öz, \
         René;bloqué"
            .into(),
        "Correo electrónico;Nombre;Activo\njo@example.test;Jörg Müller;sí\nre@example.test;Öz, \
         René;no"
            .into(),
        concat!(
            r#"{"data":{"staff":[{"mail":"jo@example.test","displayName":"Jörg Müller"},"#,
            r#"{"mail":"re@example.test","displayName":"Öz, René","enabled":false}]}}"#
        )
        .into(),
    ];
    for variant in variants {
        assert_eq!(
            read(&variant),
            expected,
            "{}",
            String::from_utf8_lossy(&variant)
        );
    }
    assert_eq!(
        read("Jörg Müller\tjo@example.test\nRené Öz\tre@example.test"),
        [
            "jo@example.test//Jörg Müller/active/",
            "re@example.test//René Öz/active/"
        ]
    );
    assert_eq!(
        read("Vorname;Name;E-Mail\nJörg;Müller;jo@example.test"),
        [expected[0]]
    );
}

#[test]
fn what_cannot_be_read_for_sure_is_an_error_that_names_the_cause() {
    let cases: [(&[u8], &str); 13] = [
        (
            b"email,status\n\na@example.test,on leave",
            "row 3: \u{201c}on leave\u{201d} under \u{201c}status\u{201d} is not a known status",
        ),
        (
            b"email,name\na@example.test,Doe, Jo",
            "row 2: This row has 3 cells",
        ),
        (
            b"email,name\na@example.test,\"Jo\nb@example.test,Bo",
            "Row 2 opens a quotation mark",
        ),
        (
            b"email,role,until\na@example.test,admin,03/04/2999",
            "row 2: \u{201c}03/04/2999\u{201d}",
        ),
        (
            b"email,phone\na@example.test,4.75551E+11",
            "a spreadsheet has rounded it",
        ),
        (
            b"email,email\na@example.test,b@example.test",
            "Columns 1 and 2 are both",
        ),
        (
            b"email,name\na@example.test,J\xc3\xb6rg M\xc3\xbcller\nb@example.test,Ren\xe9",
            "Line 3 is not valid UTF-8",
        ),
        (
            b"colour,size\nred,4",
            "No column of e-mail addresses or usernames",
        ),
        (b"{\"users\": [", "not valid JSON"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "an old Excel workbook"),
        (b" \n", "empty"),
        (b"```csv\nemail\na@example.test\n```", "Markdown fence"),
        (b"// staff\n[]", "begins with a comment"),
    ];
    for (file, cause) in cases {
        assert!(
            error_message(file).contains(cause),
            "{}",
            error_message(file)
        );
    }
    assert!(
        error_message(format!("username\n{}", "u\n".repeat(1_000_100)))
            .contains("more than a million rows")
    );
    assert!(error_message(vec![b'a'; 200_000_001]).contains("larger than 200 MB"));
}

#[test]
fn other_systems_exports_are_recognised() {
    let cases = [
        (
            "version:v1.0,,,\nName [displayName] Required,User name [userPrincipalName] \
             Required,Initial password [passwordProfile] Required,Block sign in (Yes/No) \
             [accountEnabled] Required\nExample: Chris Green,chris@contoso.com,x, No\nIda \
             Berg,ida@example.test,Pw1, No\nOle Berg,ole@example.test,Pw2,Yes",
            vec![
                "ida@example.test//Ida Berg/active/",
                "ole@example.test//Ole Berg/suspended/",
            ],
        ),
        (
            "Block credential,Display name,Proxy addresses,User principal name\nTrue,\"Berg, \
             Ida\",smtp:x@example.test,ida@example.test",
            vec!["ida@example.test//Berg, Ida/suspended/"],
        ),
        (
            "First Name [Required],Last Name [Required],Recovery Email,Manager Email,Email \
             Address [Required],Status [READ \
             ONLY]\nIda,Berg,home@example.org,boss@example.test,ida@example.test,Suspended",
            vec!["ida@example.test//Ida Berg/suspended/"],
        ),
        (
            "login,firstName,lastName,email,status\nida@corp.test,Ida,Berg,ida@example.test,\
             DEPROVISIONED",
            vec!["ida@example.test/ida@corp.test/Ida Berg/inactive/"],
        ),
        (
            "username,email,status,billing-active,has-2fa,userid,fullname,displayname\nida,ida@\
             example.test,Deactivated,0,0,U012ABCDE,Ida \
             Berg,i\nbot,b@example.test,Bot,0,0,U112ABCDE,B,b",
            vec!["ida@example.test/ida/Ida Berg/inactive/"],
        ),
        (
            "DN,objectClass,sAMAccountName,userAccountControl,memberOf\nx,user,ida,514,\"CN=VPN,\
             OU=Oslo,DC=t;CN=VPN,OU=Rome,DC=t;CN=R\\, D,DC=t\"\ny,computer,PC$,4096,",
            vec!["/ida//suspended/R, D+VPN (Oslo)+VPN (Rome)"],
        ),
        (
            "version: 1\n\n# people\ndn: uid=ida,dc=t\nobjectClass: inetOrgPerson\ncn:: w4Vz  \n \
             ZQ==\nuid: ida\nmail: ida@exam\n ple.test\nuserPassword: {SSHA}abc\n\ndn: \
             cn=ops,ou=a,dc=t\nobjectClass: groupOfNames\nmember: UID=Ida, dc=t\n\ndn: \
             cn=ops,ou=b,dc=t\nobjectClass: posixGroup\nmemberUid: ida\n\ndn: \
             cn=all,dc=t\nobjectClass: groupOfNames\nmember: cn=ops,ou=a,dc=t\n",
            vec!["ida@example.test/ida/Åse/active/ops (a)+ops (b)"],
        ),
        (
            r#"{"Resources":[
                {"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],
                 "id":"1","userName":"ida","active":false,
                 "emails":[{"value":"home@example.org"},
                           {"value":"ida@example.test","primary":true}]},
                {"schemas":["urn:ietf:params:scim:schemas:core:2.0:Group"],
                 "displayName":"ops","members":[{"value":"1"}]}]}"#,
            vec!["ida@example.test/ida//inactive/ops"],
        ),
    ];
    for (file, people) in cases {
        assert_eq!(read(file), people);
    }
}

#[test]
fn no_bytes_panic_a_reader() {
    let sheet = rolebook_operations::reconcile::export::Sheet {
        rows: vec![vec!["a@example.test".to_owned()]],
        ..rolebook_operations::reconcile::export::Sheet::with_columns(["email"])
    };
    let seeds: Vec<Vec<u8>> = vec![
        Vec::new(),
        "sep=;\nemail;memberOf;access;until\n\"a@b\";CN=é\\2c x,OU=y;r@p until 2030-01-01;1 May \
         2030\n"
            .into(),
        utf16("\u{feff}email\tname\na@b\tÅse\n", false),
        "dn: cn=a\\é,dc=t\nobjectClass: person\nmail:: YUBi\n x\nmemberOf: cn=g,dc=t\n\n".into(),
        concat!(
            r#"{"realm":"r","users":[{"username":"a","groups":["/g"]}],"#,
            r#""groups":[{"name":"g","subGroups":[]}]}"#
        )
        .into(),
        company::BLOG.into(),
        rolebook_formats::write_sheet(&sheet, rolebook_formats::SheetFormat::Xlsx).unwrap(),
    ];
    let byte = prop_oneof![any::<u8>(), select(&b"\"\\\n\r ,;:=@|[]{}"[..])];
    let edits = prop::collection::vec(
        (
            any::<prop::sample::Index>(),
            prop::collection::vec(byte, 0..4),
            0..3_usize,
        ),
        1..8,
    );
    for_all(4000, (select(seeds), edits), async |(mut bytes, edits)| {
        for (at, inserted, removed) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..(at + removed).min(bytes.len()), inserted);
        }
        let people = read_people(&bytes, &ReadOptions::default())
            .map(|(reading, file)| drop(reading.failed_rows(&file.errors)));
        let spec = rolebook_formats::spec::SpecFile::new("f", &bytes)
            .and_then(|file| file.parse().map(drop));
        assert!([people, spec].iter().all(|outcome| {
            outcome
                .as_ref()
                .err()
                .is_none_or(|error| matches!(error.code, Code::Invalid | Code::TooLarge))
        }));
    });
}
