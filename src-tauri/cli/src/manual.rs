//! Shell completions and the man page, both made from the tree of commands.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use rolebook_directory::{Error, Result};

pub fn completions(shell: Shell, mut root: Command) -> String {
    let mut text = Vec::new();
    clap_complete::generate(shell, &mut root, "rolebook", &mut text);
    String::from_utf8_lossy(&text).into_owned()
}

/// One page for all: each command by its whole usage line, in place of a page of its own.
pub fn man_page(root: Command) -> Result<String> {
    let after_help = format!(
        "{}{}",
        usage_of_all(&root),
        root.get_after_help().unwrap_or_default()
    );
    let page = Man::new(root.after_help(after_help));
    let sections = [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_options_section,
        Man::render_extra_section,
    ];
    let mut text = Vec::new();
    for section in sections {
        section(&page, &mut text).map_err(Error::internal)?;
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

fn usage_of_all(root: &Command) -> String {
    let mut built = root.clone().disable_help_subcommand(true);
    built.build();
    let mut text = String::new();
    for command in built.get_subcommands() {
        if command.has_subcommands() {
            text.extend(command.get_subcommands().map(usage_of));
        } else {
            text += &usage_of(command);
        }
    }
    text
}

fn usage_of(command: &Command) -> String {
    let usage = command.clone().render_usage().to_string();
    let about = command.get_about().unwrap_or_default();
    format!("{}\n    {about}.\n\n", usage.trim_start_matches("Usage: "))
}
