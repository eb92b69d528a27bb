//! Every kind of file that admins bring, and exports that come back unchanged.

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
fn complaint(file: impl AsRef<[u8]>) -> String {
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
        " E-Mail Address , FULL NAME, Enabled\n jo@example.test , Jörg Müller, Yes\nre@example.test, \"Öz, René\", FALSE".into(),
        "Courriel;Nom complet;Statut\njo@example.test;Jörg Müller;actif\nre@example.test;Öz, René;bloqué".into(),
        "Correo electrónico;Nombre;Activo\njo@example.test;Jörg Müller;sí\nre@example.test;Öz, René;no".into(),
        r#"{"data":{"staff":[{"mail":"jo@example.test","displayName":"Jörg Müller"},{"mail":"re@example.test","displayName":"Öz, René","enabled":false}]}}"#.into(),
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
        assert!(complaint(file).contains(cause), "{}", complaint(file));
    }
    assert!(
        complaint(format!("username\n{}", "u\n".repeat(1_000_100)))
            .contains("more than a million rows")
    );
    assert!(complaint(vec![b'a'; 200_000_001]).contains("larger than 200 MB"));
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
            vec!["ida@example.test/ida/Åse/active/all+ops (a)+ops (b)"],
        ),
        (
            r#"{"Resources":[{"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],"id":"1","userName":"ida","active":false,"emails":[{"value":"home@example.org"},{"value":"ida@example.test","primary":true}]},
                {"schemas":["urn:ietf:params:scim:schemas:core:2.0:Group"],"displayName":"ops","members":[{"value":"1"}]}]}"#,
            vec!["ida@example.test/ida//inactive/ops"],
        ),
    ];
    for (file, people) in cases {
        assert_eq!(read(file), people);
    }
}

#[apply(every_way)]
async fn importing_is_all_or_nothing_and_twice_changes_nothing(w: World) {
    let file = "email,name,Employee \
                ID,Password,start\nana@example.test,Ana,0042,hunter2-secret,31/01/2024\nana@\
                example.test,Ana,0042,x,\nbo@example.test,Bo,,,02/03/2024\nBO@example.test,\
                Another Bo,,hunter2-secret,\nnot an address,Cy,,,";
    let refused = w
        .owner
        .fails(
            "import",
            json!({ "content": encoded(file) }),
            Code::InvalidRows,
        )
        .await;
    assert_eq!(
        refused.details["errors"]
            .as_array()
            .unwrap()
            .iter()
            .map(|error| &error["row"])
            .collect::<Vec<_>>(),
        [5, 6]
    );
    assert_eq!(w.revision().await, 1);

    let skipping = json!({ "content": encoded(file), "skip_invalid": true });
    let done = w.owner.ok("import", skipping.clone()).await;
    assert_eq!(
        [
            &done["created"],
            &done["skipped"],
            &done["notices"][0]["row"],
            &done["revision"]
        ],
        [2, 2, 3, 2]
    );
    assert_eq!(
        w.owner.person("ana@example.test").await["fields"],
        json!({ "employee_id": "0042", "start": "2024-01-31" })
    );
    let to_mend = String::from_utf8(decoded(&done["failed_rows"])).unwrap();
    assert!(!format!("{done}{to_mend}{}", w.stored_bytes().await).contains("hunter2"));
    w.owner
        .fails(
            "import",
            json!({ "content": encoded(file), "map_column": { "Password": "note" } }),
            Code::Refused,
        )
        .await;
    assert_eq!(
        w.owner.ok("import", skipping).await["revision"],
        Value::Null
    );
    let mended = w
        .owner
        .import(
            to_mend
                .replace("not an address", "cy@example.test")
                .replace("BO@", "bo2@"),
        )
        .await;
    assert_eq!(
        (
            &mended["created"],
            &w.owner.person("cy@example.test").await["fields"]
        ),
        (&json!(2), &json!({}))
    );

    w.owner
        .import("external_id,email\nE1,ana@example.test")
        .await;
    let moved = w
        .owner
        .import("external_id,email,name,employee id\nE1,ana@new.test,,")
        .await;
    assert_eq!(
        moved["people"][0]["changes"],
        json!([{ "field": "email", "before": "ana@example.test", "after": "ana@new.test" }])
    );
    assert_eq!(w.owner.person("E1").await["name"], "Ana");
}

#[apply(every_way)]
async fn a_foreign_role_gives_nothing_until_its_mapping_is_confirmed(w: World) {
    let file = encoded(
        "Wer,role,projects\numa,superadmin,\neli,Project User,Alpha Site;beta\ngus,Read only,",
    );
    let unmapped = w
        .owner
        .ok(
            "import",
            json!({ "content": file, "map_column": { "Wer": "username" } }),
        )
        .await;
    assert_eq!(
        column(&unmapped["foreign_roles"], "/proposed"),
        ["account_admin", "project_editor", "project_viewer"]
    );
    assert_eq!(
        (
            &unmapped["projects_created"],
            &w.owner.person("uma").await["access"]
        ),
        (&json!([]), &json!([]))
    );
    let mapped = |to: &str| json!({ "content": file, "map_column": { "Wer": "username" }, "map_role": { "superadmin": to, "project user": "project_editor", "Read only": "project_viewer" } });
    w.owner
        .fails("import", mapped("owner"), Code::Refused)
        .await;
    assert_eq!(
        w.owner.ok("import", mapped("account_admin")).await["projects_created"],
        json!(["alpha-site", "beta"])
    );
    assert!(
        w.owner.may("uma", "rolebook/user:create").await
            && w.owner.may("eli", "rolebook/project:contribute@beta").await
    );
    // A project role without a project must not widen to all of them.
    assert!(!w.owner.may("gus", "rolebook/project:read@beta").await);

    let realm = json!({
        "realm": "old", "groups": [{ "name": "EU", "realmRoles": ["operator"], "subGroups": [{ "name": "ops" }] }, { "name": "US", "subGroups": [{ "name": "ops" }] }],
        "users": [{ "username": "kim", "enabled": true, "groups": ["/EU/ops"], "realmRoles": ["default-roles-old"], "credentials": [{ "secretData": "salty-hash" }], "attributes": { "region": ["north"] } },
                  { "username": "service-account-x", "serviceAccountClientId": "x" }],
    });
    let imported = w.owner.import(realm.to_string()).await;
    assert_eq!(
        (
            column(&imported["foreign_roles"], "/name"),
            sorted(column(&imported["groups_created"], ""))
        ),
        (vec!["operator"], vec!["EU", "US", "ops (EU)", "ops (US)"])
    );
    assert_eq!(
        (&imported["created"], &w.owner.person("kim").await["fields"]),
        (&json!(1), &json!({ "region": "north" }))
    );
    assert!(!w.stored_bytes().await.contains("salty-hash"));
}

#[apply(every_way)]
async fn an_export_is_inert_in_a_spreadsheet_and_follows_the_view(w: World) {
    w.owner
        .ok(
            "user create",
            json!({ "username": "calc", "name": "=2+3", "phone": "+47 555 0100" }),
        )
        .await;
    w.owner
        .import((0..120).fold("username,access\n".to_owned(), |file, n| {
            file + &format!("u{n},project_viewer@a\n")
        }))
        .await;
    let export = async |input: Value| {
        String::from_utf8(decoded(&w.owner.ok("export", input).await)).unwrap()
    };
    let csv = export(json!({ "format": "csv", "search": "calc" })).await;
    assert_eq!(
        csv,
        "\u{feff}email,username,name,phone,external_id,status,groups,access\r\n,calc,'=2+3,'+47 \
         555 0100,,active,,\r\n"
    );
    let other = World::new(Way::Sqlite).await;
    other.owner.import(csv).await;
    let back = other.owner.person("calc").await;
    assert_eq!([&back["name"], &back["phone"]], ["=2+3", "+47 555 0100"]);
    let grid =
        export(json!({ "format": "csv", "table": "access", "project": "a", "sort": "name" })).await;
    assert_eq!(
        (grid.lines().count(), grid.lines().nth(1)),
        (121, Some("u0,,active,,project_viewer"))
    );
}

#[test]
fn export_then_import_is_the_identity() {
    let awkward = || {
        prop::collection::vec(
            select(vec![
                "=",
                "+",
                "-",
                "@",
                "'",
                "\"",
                ",",
                ";",
                "\n",
                "\t",
                " ",
                "|",
                "é",
                "名",
                "007",
                "a",
                "01.02.2024",
                "#",
                "_x000D_",
            ]),
            1..5,
        )
        .prop_map(|parts| parts.concat())
    };
    let key = select(vec![
        "region",
        "role",
        "mobile",
        "first_name",
        "password_hint",
        "state",
        "start",
    ]);
    let person = (
        awkward(),
        awkward(),
        prop::collection::btree_map(key, awkward(), 0..3),
        select(vec!["active", "suspended", "inactive"]),
        any::<bool>(),
    );
    for_all(12, prop::collection::vec(person, 1..8), async |people| {
        let w = World::new(Way::Sqlite).await;
        w.system.projects(&["a"]).await;
        w.system
            .ok("group create", json!({ "name": "R&D; East, West" }))
            .await;
        for (number, (name, phone, fields, status, with_access)) in people.into_iter().enumerate() {
            let username = format!("-u{number}");
            w.system
                .ok(
                    "user create",
                    json!({ "username": username, "name": name, "phone": phone, "fields": fields }),
                )
                .await;
            w.system
                .import(format!("username,status\n{username},{status}"))
                .await;
            if with_access {
                w.system
                    .ok(
                        "grant add",
                        json!({ "holder": username, "role": "project_editor", "project": "a", "until": "2999-01-01" }),
                    )
                    .await;
                w.system
                    .ok(
                        "group add",
                        json!({ "group": "R&D; East, West", "people": [username] }),
                    )
                    .await;
            }
        }
        let as_json = async |w: &World| {
            w.system
                .ok("export", json!({ "format": "json", "sort": "username" }))
                .await["content"]
                .take()
        };
        for format in ["csv", "xlsx", "json"] {
            let file = decoded(&w.system.ok("export", json!({ "format": format })).await);
            assert_eq!(
                w.system.import(&file).await["changes"],
                json!([]),
                "{format}"
            );
            let other = World::new(Way::Sqlite).await;
            other.system.import(&file).await;
            assert_eq!(as_json(&other).await, as_json(&w).await, "{format}");
        }
    });
}

#[test]
fn no_bytes_panic_a_reader() {
    let sheet = rolebook_operations::reconcile::export::Sheet {
        rows: vec![vec!["a@example.test".to_owned()]],
        ..rolebook_operations::reconcile::export::Sheet::with_columns(["email"])
    };
    let seeds: Vec<Vec<u8>> = vec![
        Vec::new(),
        "sep=;\nemail;memberOf;access;until\n\"a@b\";CN=é\\2c x,OU=y;r@p until 2030-01-01;1 May 2030\n".into(),
        utf16("\u{feff}email\tname\na@b\tÅse\n", false),
        "dn: cn=a\\é,dc=t\nobjectClass: person\nmail:: YUBi\n x\nmemberOf: cn=g,dc=t\n\n".into(),
        r#"{"realm":"r","users":[{"username":"a","groups":["/g"]}],"groups":[{"name":"g","subGroups":[]}]}"#.into(),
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
