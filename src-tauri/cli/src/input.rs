//! From parsed arguments, files and standard input to an operation's input.

use std::{
    fs,
    io::{self, BufRead, IsTerminal, Read, Write},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use clap::ArgMatches;
use rolebook_directory::{Code, DateOrTime, Error, Result, text::count};
use rolebook_engine::{MAX_BYTES, system_time, table::Operation};
use serde_json::{Map, Value};

use crate::{
    arguments::{Form, flag_name, form},
    conditions,
};

pub fn usage(message: impl Into<String>) -> Error {
    Error::new(Code::BadRequest, message)
}

pub fn can_prompt() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// One line of standard input, without its line end.
pub fn read_line(prompt: &str) -> Result<String> {
    // The line can be read even if the prompt cannot be shown.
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
    let label = name.replace('_', " ");
    if can_prompt() {
        let mut prompt = format!("{label}: ");
        prompt[..1].make_ascii_uppercase();
        return rpassword::prompt_password(prompt)
            .map_err(|cause| usage(format!("The terminal cannot be read: {cause}.")));
    }
    if from_stdin {
        return read_line("");
    }
    let flag = flag_name(name, Form::Secret);
    Err(usage(format!(
        "Give the {label} on standard input, with --{flag}."
    )))
}

/// `-` is standard input.
pub fn read_file(path: &str, limit: u64) -> Result<Vec<u8>> {
    if fs::metadata(path).is_ok_and(|file| file.len() > limit) {
        return Err(too_large(path, limit));
    }
    match read_up_to(path, limit.saturating_add(1)) {
        Ok(bytes) if bytes.len() as u64 > limit => Err(too_large(path, limit)),
        Ok(bytes) => Ok(bytes),
        Err(cause) => Err(Error::new(
            Code::Unavailable,
            format!("{path} cannot be read: {cause}."),
        )),
    }
}

fn read_up_to(path: &str, limit: u64) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(fs::File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn too_large(path: &str, limit: u64) -> Error {
    let size = count((limit / 1_000_000) as usize, "MB", "MB");
    let message = format!(
        "{path} is larger than {size}, which is the most that Rolebook reads. Split the file."
    );
    Error::new(Code::TooLarge, message)
}

fn duration_in_seconds(text: &str) -> Option<i64> {
    let units = [
        ('s', 1),
        ('m', 60),
        ('h', 3600),
        ('d', 86_400),
        ('w', 604_800),
    ];
    for (unit, seconds) in units {
        if let Some(count) = text.strip_suffix(unit) {
            let count: u32 = count.parse().ok()?;
            return Some(i64::from(count) * seconds);
        }
    }
    None
}

/// A time, a date, or a duration from now such as 90s, 15m, 12h, 30d or 2w.
fn time(text: &str) -> Result<DateOrTime> {
    if let Some(seconds) = duration_in_seconds(text) {
        return Ok(DateOrTime::Time(system_time().plus_seconds(seconds)));
    }
    text.parse::<DateOrTime>()
        .map_err(|why| usage(format!("{why}, or a duration such as 30d.")))
}

pub fn gather(operation: &Operation, matches: &ArgMatches) -> Result<Value> {
    let mut input = Map::new();
    for (name, schema) in operation.fields() {
        let value = match form(operation, name, schema) {
            Form::Implied => implied(name, matches)?,
            Form::Secret if matches.get_flag(name) || operation.requires(name) => {
                secret(name, matches.get_flag(name))?.into()
            }
            Form::Secret => continue,
            form => {
                let given = matches.get_many::<String>(name).into_iter().flatten();
                let texts: Vec<&str> = given.map(String::as_str).collect();
                if texts.is_empty() {
                    continue;
                }
                parse(operation, name, form, &texts)?
            }
        };
        input.insert(name.to_owned(), value);
    }
    Ok(Value::Object(input))
}

fn implied(name: &str, matches: &ArgMatches) -> Result<Value> {
    if name == "file_name" {
        return Ok(matches.get_one::<String>("content").cloned().into());
    }
    match matches.get_one::<String>("org") {
        Some(organisation) => Ok(organisation.as_str().into()),
        None => Err(usage("Give the organisation's name with --org.")),
    }
}

/// `texts` is what was given for the field, at least once.
fn parse(operation: &Operation, name: &str, form: Form, texts: &[&str]) -> Result<Value> {
    match form {
        Form::File => {
            let limit = if operation.name == "restore" {
                u64::MAX
            } else {
                MAX_BYTES as u64
            };
            Ok(STANDARD.encode(read_file(texts[0], limit)?).into())
        }
        Form::Time => Ok(serde_json::to_value(time(texts[0])?)?),
        // An empty item is how a list is cleared.
        Form::List => Ok(texts
            .iter()
            .copied()
            .filter(|item| !item.is_empty())
            .collect()),
        Form::Pairs => pairs(name, texts),
        Form::Conditions => conditions::parse(texts),
        _ => operation.parse_field(name, texts[0]),
    }
}

fn pairs(name: &str, texts: &[&str]) -> Result<Value> {
    let mut pairs = Map::new();
    for text in texts {
        // A custom field's value may hold "="; in other pairs it is the key that may.
        let pair = if name == "fields" {
            text.split_once('=')
        } else {
            text.rsplit_once('=')
        };
        let Some((key, value)) = pair else {
            let flag = flag_name(name, Form::Pairs);
            return Err(usage(format!(
                "--{flag} takes KEY=VALUE, not \u{201c}{text}\u{201d}."
            )));
        };
        pairs.insert(key.to_owned(), value.into());
    }
    Ok(Value::Object(pairs))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_duration_is_a_count_and_a_unit() {
        assert_eq!(duration_in_seconds("15m"), Some(900));
        assert_eq!(duration_in_seconds("-1d"), None);
        assert_eq!(duration_in_seconds("2026-01-02"), None);
    }

    #[test]
    fn only_custom_fields_split_at_the_first_equals_sign() {
        assert_eq!(pairs("fields", &["a=b=c"]).unwrap(), json!({ "a": "b=c" }));
        assert_eq!(pairs("map", &["a=b=c"]).unwrap(), json!({ "a=b": "c" }));
        assert!(pairs("map", &["a"]).is_err());
    }
}
