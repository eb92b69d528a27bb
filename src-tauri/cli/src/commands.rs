//! The tree of commands and their help.

use clap::{Arg, ArgAction, Command, value_parser};
use rolebook_engine::table::operations;

use crate::arguments::{self, switch};

/// What each first word stands for, in the order of the help.
const FAMILIES: &[(&str, &str)] = &[
    ("user", "People"),
    ("invite", "Invitations"),
    ("group", "Groups and their members"),
    ("project", "Projects"),
    ("grant", "Give and remove roles"),
    ("access", "Compare, copy and explain access"),
    ("role", "Roles"),
    ("permission", "The permission catalogue"),
    ("bot", "Accounts for applications"),
    ("key", "API keys"),
    ("request", "Requests and approvals"),
    ("review", "Access reviews"),
    ("source", "Where people and access come from"),
    ("link", "Who is who at a source"),
    ("question", "Doubtful matches that wait for an admin"),
    ("history", "What changed, and proof of it"),
    ("backups", "Automatic backups"),
    ("org", "Organisations"),
    ("account", "Accounts across organisations"),
    ("settings", "The install's settings"),
    ("mail", "Outgoing mail"),
    ("provider", "SSO providers"),
    ("webhook", "Webhooks"),
    ("delivery", "Mail and webhook deliveries"),
    ("my", "Your own account"),
    ("two-factor", "Your two-factor sign-in"),
    ("auth", "Signing in, resets and sign-up, step by step"),
    ("sso", "Signing in through a provider, step by step"),
];

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

fn serve_command() -> Command {
    Command::new("serve").about("Run the server").args([
        option("listen", "HOST:PORT", "Where to listen")
            .default_value("127.0.0.1:7465")
            .env("ROLEBOOK_LISTEN"),
        option("tls-cert", "FILE", "The certificate chain, in PEM")
            .env("ROLEBOOK_TLS_CERT")
            .requires("tls-key"),
        option("tls-key", "FILE", "The certificate's private key, in PEM")
            .env("ROLEBOOK_TLS_KEY")
            .requires("tls-cert"),
        option(
            "trusted-proxy",
            "ADDRESS",
            "A proxy, or network of proxies, whose forwarded headers count",
        )
        .env("ROLEBOOK_TRUSTED_PROXY")
        .value_delimiter(',')
        .action(ArgAction::Append),
        switch(
            "allow-http",
            "Listen beyond loopback without TLS, as behind a proxy that ends it",
        )
        .env("ROLEBOOK_ALLOW_HTTP"),
    ])
}

fn login_command() -> Command {
    Command::new("login")
        .about("Sign in to a server, and keep the token in the keyring")
        .args([
            Arg::new("login")
                .value_name("WHO")
                .help("An e-mail address or username"),
            switch("password-stdin", "Read the password from standard input"),
            option(
                "totp",
                "CODE",
                "A code from the authenticator app, or a recovery code",
            ),
            option(
                "provider",
                "SLUG",
                "Sign in through this SSO provider, in a browser",
            )
            .conflicts_with_all(["login", "password-stdin"]),
        ])
}

/// The commands that are not in the operation table.
fn builtin_commands() -> [Command; 6] {
    [
        serve_command(),
        login_command(),
        Command::new("logout").about("Sign out of a server, and delete the token from the keyring"),
        Command::new("demo")
            .about("Write a made-up company to a new file")
            .arg(Arg::new("file").value_name("FILE").required(true)),
        Command::new("completions")
            .about("Print shell completions")
            .arg(
                Arg::new("shell")
                    .value_name("SHELL")
                    .required(true)
                    .value_parser(value_parser!(clap_complete::Shell)),
            ),
        Command::new("manual").about("Print the man page"),
    ]
}

fn global_options() -> [Arg; 7] {
    [
        option(
            "db",
            "FILE|URL",
            "A SQLite file or a postgres:// URL; else ROLEBOOK_DB, else the desktop app's file",
        ),
        option(
            "server",
            "URL",
            "A Rolebook server; the key comes from ROLEBOOK_TOKEN or the keyring",
        )
        .conflicts_with_all(["db", "as"]),
        option(
            "ca-cert",
            "FILE",
            "A private authority's certificate to trust for --server, in PEM",
        )
        .env("ROLEBOOK_CA_CERT"),
        option(
            "org",
            "SLUG",
            "The organisation, where there are several; for init, its name",
        ),
        option(
            "as",
            "WHO",
            "Act with this person's permissions (not with --server)",
        ),
        switch("json", "Print one JSON value"),
        switch("dry-run", "Say what would happen, and change nothing"),
    ]
}

/// The operations whose names start with `word`, as its subcommands.
fn family((word, about): (&'static str, &'static str)) -> Command {
    let mut family = Command::new(word)
        .about(about)
        .subcommand_required(true)
        .arg_required_else_help(true);
    for operation in operations() {
        if let Some((first, rest)) = operation.name.split_once(' ')
            && first == word
        {
            family = family.subcommand(arguments::command(rest, operation));
        }
    }
    family
}

pub fn root() -> Command {
    let alone = operations()
        .iter()
        .filter(|operation| !operation.name.contains(' '))
        .map(|operation| arguments::command(operation.name, operation));
    Command::new("rolebook")
        .version(rolebook_engine::VERSION)
        .about("Manage who may do what, where, and why")
        .after_help(
            "WHO is an e-mail address, username, id, external id or bot:NAME.\nExit status: 0 \
             done or allowed, 1 refused or denied, 2 wrong usage, 3 could not run.",
        )
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args(global_options().map(|argument| {
            argument
                .global(true)
                .help_heading("Options of every command")
        }))
        .subcommands(alone)
        .subcommands(FAMILIES.iter().copied().map(family))
        .subcommands(builtin_commands())
}
