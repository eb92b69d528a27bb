//! From parsed arguments, files and standard input to an operation's input.

use std::{
    fs,
    io::{self, BufRead, IsTerminal, Read, Write},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use clap::ArgMatches;
use rolebook_directory::{Code, Error, Result, Time};
use rolebook_engine::{MAX_BYTES, system_time, table::Operation};
use serde_json::{Map, Value};

use crate::arguments::{Form, flag_name, form};

pub fn usage(message: impl Into<String>) -> Error {
    Error::new(Code::BadRequest, message)
}

pub fn can_prompt() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// One line of standard input, without its line end.
pub fn read_line(prompt: &str) -> Result<String> {
    let _ = write!(io::stderr(), "{prompt}");
    let mut line = String::new();
    io::stdin()
        .lock()
        .read_line(&mut line)
        .map_err(|cause| usage(format!("Standard input cannot be read: {cause}.")))?;
    // Windows PowerShell puts a byte-order mark before what it pipes.
    Ok(line
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\r', '\n'])
        .to_owned())
}

/// A secret from standard input if its flag was given, else from a prompt if there is a terminal.
pub fn secret(name: &str, from_stdin: bool) -> Result<String> {
    match (from_stdin, can_prompt()) {
        (_, true) => {
            let mut prompt = format!("{}: ", name.replace('_', " "));
            prompt[..1].make_ascii_uppercase();
            rpassword::prompt_password(prompt)
                .map_err(|cause| usage(format!("The terminal cannot be read: {cause}.")))
        }
        (true, false) => read_line(""),
        (false, false) => Err(usage(format!(
            "Give the {} on standard input, with --{}.",
            name.replace('_', " "),
            flag_name(name, Form::Secret)
        ))),
    }
}

pub fn read_file(path: &str, limit: u64) -> Result<Vec<u8>> {
    let unreadable = |cause: io::Error| {
        Error::new(
            Code::Unavailable,
            format!("{path} cannot be read: {cause}."),
        )
    };
    let too_large = || {
        Error::new(
            Code::TooLarge,
            format!(
                "{path} is larger than 200 MB, which is the most that Rolebook reads. Split the \
                 file."
            ),
        )
    };
    if fs::metadata(path).is_ok_and(|file| file.len() > limit) {
        return Err(too_large());
    }
    let source: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(fs::File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    source
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// A time, a date, or a duration from now such as 90s, 15m, 12h, 30d or 2w.
fn time(text: &str) -> Result<Value> {
    let units = [
        ('s', 1),
        ('m', 60),
        ('h', 3600),
        ('d', 86_400),
        ('w', 604_800),
    ];
    let duration = units.iter().find_map(|(unit, seconds)| {
        text.strip_suffix(*unit)?
            .parse::<u32>()
            .ok()
            .map(|count| i64::from(count) * seconds)
    });
    let time = duration.map_or_else(
        || text.parse::<Time>(),
        |seconds| Ok(system_time().plus_seconds(seconds)),
    );
    time.map(|time| time.to_string().into())
        .map_err(|why| usage(format!("{why}, or a duration such as 30d.")))
}

pub fn gather(operation: &Operation, matches: &ArgMatches) -> Result<Value> {
    let mut input = Map::new();
    for (name, schema) in operation.fields() {
        let values = || {
            matches
                .get_many::<String>(name)
                .into_iter()
                .flatten()
                .map(String::as_str)
        };
        let value = match form(operation, name, schema) {
            Form::Implied if name == "file_name" => {
                matches.get_one::<String>("content").cloned().into()
            }
            Form::Implied => matches
                .get_one::<String>("org")
                .cloned()
                .ok_or_else(|| usage("Give the organisation's name with --org."))?
                .into(),
            Form::Secret if matches.get_flag(name) || operation.requires(name) => {
                secret(name, matches.get_flag(name))?.into()
            }
            Form::Secret => continue,
            form => match (form, values().next()) {
                (_, None) => continue,
                (Form::File, Some(path)) => STANDARD
                    .encode(read_file(
                        path,
                        if operation.name == "restore" {
                            u64::MAX
                        } else {
                            MAX_BYTES as u64
                        },
                    )?)
                    .into(),
                (Form::Time, Some(text)) => time(text)?,
                // An empty item is how a list is cleared.
                (Form::List, _) => values().filter(|item| !item.is_empty()).collect(),
                (Form::Pairs, _) => {
                    let pair = |text: &str| {
                        if name == "fields" {
                            text.split_once('=')
                        } else {
                            text.rsplit_once('=')
                        }
                        .map(|(key, value)| (key.to_owned(), value.to_owned()))
                    };
                    values()
                        .map(|text| {
                            pair(text).ok_or_else(|| {
                                usage(format!(
                                    "--{} takes KEY=VALUE, not \u{201c}{text}\u{201d}.",
                                    flag_name(name, form)
                                ))
                            })
                        })
                        .collect::<Result<_>>()?
                }
                (_, Some(text)) => operation.parse_field(name, text)?,
            },
        };
        input.insert(name.to_owned(), value);
    }
    Ok(Value::Object(input))
}
