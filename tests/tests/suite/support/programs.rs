//! The real programs, and the peers that they talk to. Everything listens on loopback and ends with
//! its test.

use std::{
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::mpsc,
    time::Duration,
};

use reqwest::{Method, StatusCode, header::HeaderMap};
use serde_json::Value;

use super::{Caller, SECRET_KEY, remote, required_variable, text};

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The CLI, with a home of its own and no keyring.
pub fn rolebook(home: &Path) -> Command {
    rolebook_through(&[], home)
}

/// The CLI, started by a program that confines it and then becomes it.
pub fn rolebook_through(wrapper: &[String], home: &Path) -> Command {
    let built = std::env::current_exe()
        .unwrap()
        .ancestors()
        .nth(2)
        .unwrap()
        .join("rolebook");
    let words = [wrapper, &[built.display().to_string()]].concat();
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
        .env_clear()
        .env("HOME", home)
        .env("TZ", "UTC")
        .env("DBUS_SESSION_BUS_ADDRESS", "unix:path=/nonexistent")
        .current_dir(home);
    command
}

pub struct Finished {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Finished {
    #[track_caller]
    pub fn json(&self, status: i32) -> Value {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("not one JSON value: {}", self.out))
    }
}

pub fn finish(command: &mut Command, input: &str) -> Finished {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A program that reads no input may be gone already.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = rolebook_engine::blocking(|| child.wait_with_output()).unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Finished {
        status: output.status.code().unwrap(),
        out,
        err,
    }
}

/// A running program whose output is read line by line.
pub struct Running {
    pub child: Child,
    lines: mpsc::Receiver<String>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        let (output, (sender, lines)) = (
            BufReader::new(child.stdout.take().unwrap()),
            mpsc::channel(),
        );
        std::thread::spawn(move || {
            output
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Self { child, lines }
    }

    pub fn python(script: &str, arguments: &[&str]) -> Self {
        let python = Path::new(&required_variable("ROLEBOOK_TEST_PYTHON")).join("python");
        Self::start(
            Command::new(python)
                .arg(in_repository(script))
                .args(arguments)
                .stderr(Stdio::null()),
        )
    }

    pub fn line(&self) -> String {
        rolebook_engine::blocking(|| self.lines.recv_timeout(Duration::from_secs(90)))
            .expect("the program printed nothing more")
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.line()).unwrap()
    }

    pub fn tell(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub struct Server {
    pub process: Running,
    pub url: String,
    home: tempfile::TempDir,
}

impl Server {
    pub fn start(location: &str, arguments: &[&str], environment: &[(&str, &str)]) -> Self {
        Self::start_through(&[], location, arguments, environment)
    }

    pub fn start_through(
        wrapper: &[String],
        location: &str,
        arguments: &[&str],
        environment: &[(&str, &str)],
    ) -> Self {
        let home = tempfile::tempdir().unwrap();
        let mut command = rolebook_through(wrapper, home.path());
        command
            .args(["--json", "--db", location, "serve"])
            .args(arguments)
            .env("ROLEBOOK_LISTEN", "127.0.0.1:0");
        command
            .env(
                "ROLEBOOK_ADMIN_EMAILS",
                "someone@example.test, Boss@example.test",
            )
            .envs(environment.iter().copied());
        command.envs(
            location
                .starts_with("postgres")
                .then_some(("ROLEBOOK_SECRET_KEY", SECRET_KEY)),
        );
        let process =
            Running::start(command.stderr(std::fs::File::create(home.path().join("log")).unwrap()));
        Self {
            url: text(&process.json()["url"]).to_owned(),
            process,
            home,
        }
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.home.path().join("log")).unwrap()
    }

    pub fn anonymous(&self) -> Caller {
        remote(&self.url, None)
    }

    /// The same caller, talking to this server.
    pub fn serving(&self, caller: &Caller) -> Caller {
        Caller(rolebook_client::Client {
            backend: self.anonymous().0.backend,
            ..caller.0.clone()
        })
    }

    pub fn http(&self) -> Http {
        Http::new(&self.url)
    }
}

/// Plain HTTP, for what the remote client would hide.
#[derive(Clone)]
pub struct Http {
    pub url: String,
    pub client: reqwest::Client,
    headers: Vec<(String, String)>,
}

pub struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub text: String,
}

impl Reply {
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status.as_u16(), status, "{}", self.text);
        serde_json::from_str(&self.text).unwrap()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }
}

impl Http {
    pub fn new(url: &str) -> Self {
        Self {
            url: url.to_owned(),
            client: rolebook_engine::http_client().no_proxy().build().unwrap(),
            headers: Vec::new(),
        }
    }

    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut more = self.clone();
        more.headers.push((name.to_owned(), value.to_owned()));
        more
    }

    pub fn bearer(&self, reply: &Value) -> Self {
        self.with(
            "authorization",
            &format!("Bearer {}", text(&reply["token"])),
        )
    }

    /// `route` is a method and a path.
    pub fn request(&self, route: &str) -> reqwest::RequestBuilder {
        let (method, path) = route.split_once(' ').unwrap();
        let request = self.client.request(
            method.parse::<Method>().unwrap(),
            format!("{}{path}", self.url),
        );
        self.headers.iter().fold(request, |request, (name, value)| {
            request.header(name, value)
        })
    }

    pub async fn send(&self, route: &str, body: Value) -> Reply {
        let request = self.request(route);
        let response = if body.is_null() {
            request
        } else {
            request.json(&body)
        }
        .send()
        .await
        .unwrap();
        Reply {
            status: response.status(),
            headers: response.headers().clone(),
            text: response.text().await.unwrap(),
        }
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), Value::Null).await
    }
}

/// A private certificate authority, and a certificate from it for this machine.
pub struct Certificates {
    pub authority: String,
    pub authority_file: String,
    pub certificate_file: String,
    pub key_file: String,
}

impl Certificates {
    pub fn write_to(folder: &Path) -> Self {
        let mut authority = rcgen::CertificateParams::default();
        authority.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained);
        authority
            .distinguished_name
            .push(rcgen::DnType::CommonName, "Test authority");
        let issuer =
            rcgen::CertifiedIssuer::self_signed(authority, rcgen::KeyPair::generate().unwrap())
                .unwrap();
        let key = rcgen::KeyPair::generate().unwrap();
        let certificate =
            rcgen::CertificateParams::new(["localhost".to_owned(), "127.0.0.1".to_owned()])
                .unwrap()
                .signed_by(&key, &issuer)
                .unwrap();
        let write = |name: &str, pem: String| {
            std::fs::write(folder.join(name), pem).unwrap();
            folder.join(name).display().to_string()
        };
        Self {
            authority: issuer.pem(),
            authority_file: write("ca.pem", issuer.pem()),
            certificate_file: write("cert.pem", certificate.pem()),
            key_file: write("key.pem", key.serialize_pem()),
        }
    }
}

pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
}

/// Serves `router` for as long as the test runs, and gives its URL.
pub async fn stand_in(router: axum::Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, router).await });
    url
}
