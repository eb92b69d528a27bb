//! Measures Rolebook on a large directory. Run it through `scripts/benchmark`.
//!
//! Arguments: the `rolebook` program, and a number of people to make up or a CSV file of them.

use std::{
    error::Error,
    fmt::Write as _,
    hint::black_box,
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use rolebook_client::{Backend, CallOptions, Client};
use rolebook_engine::{Credential, Engine, Location, Options, Via};
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const OWNER: &str = "owner@example.test";
const PASSWORD: &str = "violet tractor sings loudly";
const PERMISSION: &str = "rolebook/project:read";
const SEARCHES: [&str; 5] = ["a", "ma", "son", "person4711", "nobody has this"];

/// A project per 100 people and a group per 500; one to five grants each; one in twenty suspended.
fn company(people: usize) -> Result<String> {
    const SYLLABLES: [&str; 12] = ["ma", "ré", "son", "ki", "ol", "an", "dü", "ve", "ło", "ta", "ber", "ni"];
    const ROLES: [&str; 4] = ["project_viewer", "project_viewer", "project_editor", "project_admin"];
    let mut csv = "email,name,status,department,region,groups,access\n".to_owned();
    for n in 0..people {
        let mixed = n.wrapping_mul(2_654_435_761) >> 5;
        let word = |from: u32| (from..from + 3).map(|at| SYLLABLES[mixed / 12_usize.pow(at) % 12]).collect::<String>();
        let grant = |at: usize| format!("{}@site-{}", ROLES[(n + at) % 4], (mixed + at) % (people / 100).max(5));
        let access: Vec<_> = (0..=mixed % 5).map(grant).collect();
        let status = if n % 20 == 19 { "suspended" } else { "active" };
        let (department, region, team) = (mixed % 8, mixed % 4, n % (people / 500).max(3));
        write!(csv, "person{n}@example.test,{} {},{status},", word(0), word(3))?;
        writeln!(csv, "d{department},r{region},team-{team},{}", access.join("|"))?;
    }
    Ok(csv)
}

fn report(what: &str, figure: impl std::fmt::Display) {
    println!("{what:<56}{figure}");
}

async fn time<T>(what: &str, runs: usize, mut run: impl AsyncFnMut(usize) -> Result<T>) -> Result<()> {
    let mut times = Vec::new();
    for at in 0..runs {
        let start = Instant::now();
        black_box(run(at).await?);
        times.push(start.elapsed());
    }
    times.sort();
    report(what, format!("median {:.2?}, slowest {:.2?} of {runs}", times[runs / 2], times[runs - 1]));
    Ok(())
}

struct Program<'a> {
    path: &'a str,
    db: &'a Path,
}

impl Program<'_> {
    fn start(&self, arguments: &[&str]) -> Result<Child> {
        let mut command = Command::new(self.path);
        command.arg("--json").arg("--db").arg(self.db).args(arguments).env("ROLEBOOK_LOG", "warn");
        Ok(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?)
    }

    fn run(&self, arguments: &[&str], input: &str) -> Result<Value> {
        let mut child = self.start(arguments)?;
        child.stdin.take().ok_or("no input")?.write_all(input.as_bytes())?;
        let output = child.wait_with_output()?;
        let reply = serde_json::from_slice(&output.stdout)?;
        if output.status.success() { Ok(reply) } else { Err(format!("{arguments:?}: {reply}").into()) }
    }
}

async fn in_process(db: &Path) -> Result<()> {
    let engine = Engine::open(Location::File(db.to_owned()), Options::default()).await?;
    let client = Client::new(Backend::Local(engine.clone()), Credential::Local(None), Via::Cli);
    let list = async |input: Value| Ok(client.call("user list", input).await?);
    time("First list after opening", 1, async |_| list(json!({ "sort": "name", "limit": 50 })).await).await?;
    time("A page of 50 with its total", 200, async |_| list(json!({ "sort": "name", "limit": 50 })).await).await?;
    time("Search", 200, async |at| list(json!({ "search": SEARCHES[at % 5], "limit": 50 })).await).await?;

    let state = engine.state().await?;
    let tenant = state.directory.tenants().next().ok_or("no organisation")?;
    let people: Vec<_> = state.directory.members(tenant).map(|person| person.id).collect();
    let projects: Vec<_> = tenant.projects.iter().map(|project| project.id).collect();
    let (start, now, decisions) = (Instant::now(), engine.now(), 1_000_000);
    let permission = tenant.catalogue().find_permission(PERMISSION)?;
    for at in 0..decisions as usize {
        let subject = state.directory.subject(tenant, people[at.wrapping_mul(7919) % people.len()]);
        black_box(subject.decide(permission, Some(projects[at % projects.len()]), &(), now));
    }
    report("A decision, by ids, over everyone", format!("mean {:.2?} of {decisions}", start.elapsed() / decisions));

    client.call("role create", json!({ "slug": "staff", "rules": [{ "allow": [PERMISSION] }] })).await?;
    for group in tenant.groups.iter() {
        client.call("grant add", json!({ "holder": format!("group:{}", group.name), "role": "staff" })).await?;
    }
    let edit = json!({ "role": "staff", "rules": [{ "allow": [PERMISSION, "rolebook/group:read"] }] });
    let dry_run = || CallOptions { dry_run: true, ..CallOptions::default() };
    time("Preview of a role edit that touches everyone", 5, async |_| {
        Ok(client.call_with("role update", edit.clone(), dry_run()).await?)
    })
    .await?;
    time("Suspending one person, then listing", 20, async |at| {
        client.call("user suspend", json!({ "who": format!("person{}@example.test", at * 20) })).await?;
        list(json!({ "sort": "name", "limit": 50 })).await
    })
    .await?;
    engine.close().await;
    Ok(())
}

async fn over_http(server: &mut Child, token: &str, people: usize) -> Result<()> {
    let mut line = String::new();
    BufReader::new(server.stdout.as_mut().ok_or("no output")?).read_line(&mut line)?;
    let url = serde_json::from_str::<Value>(&line)?["url"].as_str().ok_or(line)?.to_owned();
    let http = rolebook_engine::http_client().no_proxy().build()?;
    let send = async |request: reqwest::RequestBuilder| -> Result<_> {
        Ok(request.bearer_auth(token).send().await?.error_for_status()?.bytes().await?)
    };
    let users = |name: &str, value: &str| http.get(format!("{url}/api/v1/users?limit=50")).query(&[(name, value)]);
    send(users("sort", "name")).await?;
    time("HTTP: a page of 50 with its total", 500, async |_| send(users("sort", "name")).await).await?;
    time("HTTP: search", 200, async |at| send(users("search", SEARCHES[at % 5])).await).await?;

    let (start, connections) = (Instant::now(), 16);
    let ask = async |first: usize| -> Result<usize> {
        let mut done = 0;
        while start.elapsed() < Duration::from_secs(5) {
            let question = json!({
                "subject": { "type": "user", "id": format!("person{}@example.test", (first + done * 7919) % people) },
                "action": { "name": "read" },
                "resource": { "type": "rolebook/project", "id": "site-1", "properties": { "project": "site-1" } },
            });
            send(http.post(format!("{url}/access/v1/evaluation")).json(&question)).await?;
            done += 1;
        }
        Ok(done)
    };
    let done: usize = futures_util::future::try_join_all((0..connections).map(ask)).await?.iter().sum();
    let rate = done as f64 / start.elapsed().as_secs_f64();
    report("HTTP: single decisions on 16 connections", format!("{rate:.0} a second"));
    if let Ok(status) = std::fs::read_to_string(format!("/proc/{}/status", server.id())) {
        let field = |name: &str| status.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default().trim();
        report("Server memory", format!("{} resident, at most {}", field("VmRSS:"), field("VmHWM:")));
    }
    Ok(())
}

#[tokio::main]
async fn main() -> Result<()> {
    let [_, path, source] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("Usage: scripts/benchmark [PEOPLE | FILE.csv]".into());
    };
    let folder = tempfile::tempdir()?;
    let (db, csv) = (folder.path().join("large.db"), folder.path().join("people.csv"));
    let text = source.parse().map_or_else(|_| Ok(std::fs::read_to_string(source)?), company)?;
    let people = text.lines().count() - 1;
    std::fs::write(&csv, text)?;
    report("People", people);

    let program = Program { path, db: &db };
    program.run(&["init", "--org", "Large", "--email", OWNER, "--password-stdin"], PASSWORD)?;
    time("Import, whole command", 1, async |_| program.run(&["import", &csv.to_string_lossy()], "")).await?;
    time("Open and list, whole command", 5, async |_| program.run(&["user", "list", "--limit", "50"], "")).await?;
    report("File", format!("{} MB", std::fs::metadata(&db)?.len() / 1_000_000));

    let signed_in = program.run(&["auth", "login", OWNER, "--password-stdin"], PASSWORD)?;
    let mut server = program.start(&["serve", "--listen", "127.0.0.1:0"])?;
    let served = over_http(&mut server, signed_in["token"].as_str().unwrap_or_default(), people).await;
    server.kill()?;
    server.wait()?;
    served?;
    in_process(&db).await
}
