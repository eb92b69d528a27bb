//! What the window asks of the app itself, as opposed to the directory, and what it is told back.

use rolebook_directory::{Error, Secret};
use rolebook_engine::LiveEvent;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::SavedConnection;

/// Each gives the [`ShellState`] that follows. Paths come only from native dialogs, never from the page.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "command", rename_all = "snake_case", deny_unknown_fields)]
pub enum ShellCommand {
    State,
    /// Starts a directory and signs its owner in. It goes to `new_directory_path` unless `choose_location` is set or
    /// that is null, in which case a dialog asks where.
    CreateDirectory {
        organisation: String,
        name: Option<String>,
        email: String,
        password: Secret,
        remember: bool,
        choose_location: Option<bool>,
    },
    /// Restores a backup (base64) into a new file, and opens that.
    RestoreAsNew {
        content: String,
        passphrase: Option<Secret>,
    },
    /// Asks for a file in a dialog.
    OpenFile,
    OpenDemo {
        reset: Option<bool>,
    },
    /// In the demo: see it as the persona with this role.
    ViewAs {
        role: String,
    },
    AddServer {
        url: String,
        ca_certificate: Option<String>,
    },
    /// Opens a saved connection, or tries again one that failed.
    Switch {
        location: String,
    },
    /// Takes a connection off the list and signs out of it. A file stays on disk.
    Forget {
        location: String,
    },
    /// Back to the first screen.
    Close,
    SignIn {
        login: String,
        password: Secret,
        totp: Option<String>,
        remember: bool,
    },
    /// Opens the system browser and waits for it. After `totp_required`, send it again with `totp`.
    SignInWithProvider {
        provider: String,
        totp: Option<String>,
        remember: bool,
    },
    /// Stops waiting for the browser.
    CancelSignIn,
    SignOut,
    ChooseOrganisation {
        organisation: String,
    },
    /// Accepts history as it is now, after `history_warning`.
    TrustHistory,
    /// An empty feed means the one that was built in.
    SetUpdates {
        check_at_start: bool,
        feed: String,
    },
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct ShellState {
    pub version: &'static str,
    pub connections: Vec<SavedConnection>,
    /// Null on the first screen.
    pub current: Option<OpenConnection>,
    /// Where a new directory goes; null if a file is there already.
    pub new_directory_path: Option<String>,
    pub log_folder: Option<String>,
    pub check_for_updates: bool,
    pub update_feed: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct OpenConnection {
    #[serde(flatten)]
    pub saved: SavedConnection,
    pub signed_in: bool,
    /// Why it could not be opened; `switch` tries again.
    pub problem: Option<Error>,
    /// Something to tell the user: their sign-in has ended, or there is no keyring to remember it.
    pub notice: Option<String>,
    /// History no longer holds the checkpoint that the keyring has of it.
    pub history_warning: Option<String>,
    /// In the demo: the roles that it can be seen as, and the one that it is.
    pub personas: Vec<&'static str>,
    pub persona: Option<&'static str>,
}

/// What the app tells the window unasked.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum ShellEvent {
    /// Something that the user may see has changed.
    Changed { event: LiveEvent },
    /// The connection was lost, and is being retried.
    Offline { problem: Error },
    /// It is open, or open again; anything may have changed meanwhile.
    Online,
    /// The shell's state has changed by itself: ask for it again.
    StateChanged,
    /// A file was dropped on the window. Its content is base64.
    FileDropped { file_name: String, content: String },
    /// A file is over the window, or no longer.
    FileHovering { hovering: bool },
    /// Something that was started outside the page failed, such as reading a dropped file.
    Failed { problem: Error },
    /// A native menu item was chosen.
    Menu { item: MenuItem },
}

rolebook_directory::string_enum! {
    MenuItem {
        About = "about",
        NewDirectory = "new_directory",
        OpenFile = "open_file",
        AddServer = "add_server",
        Import = "import",
        Backup = "backup",
        Settings = "settings",
        Search = "search",
        SignOut = "sign_out",
        CheckForUpdates = "check_for_updates",
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct UpdateStatus {
    /// False in a build without an update key or a feed, which calls nobody.
    pub configured: bool,
    /// The newer version, if there is one.
    pub version: Option<String>,
    pub notes: Option<String>,
}
