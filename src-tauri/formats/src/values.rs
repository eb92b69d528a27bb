//! The usual spellings of yes and no, statuses, dates, lists and distinguished names.

use std::collections::HashMap;

use rolebook_directory::{
    records::Status,
    text::{fold, search_key},
};

use crate::aliases::key;

fn among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

pub fn starts_with_ignoring_case(text: &str, start: &str) -> bool {
    text.get(..start.len())
        .is_some_and(|head| head.eq_ignore_ascii_case(start))
}

pub fn yes_or_no(cell: &str) -> Option<bool> {
    match (cell, key(cell).as_str()) {
        ("✓" | "✔" | "☑" | "1.0" | "-1", _) => Some(true),
        ("✗" | "☐" | "0.0", _) => Some(false),
        (_, word) if among("yes y true t 1 x on ja j wahr oui vrai si verdadero", word) => {
            Some(true)
        }
        (_, word) if among("no n false f 0 off nein falsch non faux falso", word) => Some(false),
        _ => None,
    }
}

pub fn status(cell: &str) -> Option<Status> {
    let spellings = [
        (
            Status::Active,
            "active enabled aktiv aktiviert actif activo activa habilitado recovery \
             passwordexpired",
        ),
        (
            Status::Pending,
            "pending invited staged provisioned ausstehend eingeladen enattente invite pendiente \
             invitado",
        ),
        (
            Status::Suspended,
            "suspended blocked locked lockedout disabled gesperrt suspendiert suspendu suspendue \
             bloque bloquee suspendido suspendida bloqueado bloqueada deshabilitado",
        ),
        (
            Status::Inactive,
            "inactive deactivated deprovisioned archived left terminated former inaktiv \
             deaktiviert ausgeschieden inactif desactive desactivee inactivo inactiva desactivado \
             desactivada baja",
        ),
        (Status::Deleted, "deleted geloscht supprime eliminado"),
    ];
    let word = key(cell);
    let named = spellings
        .into_iter()
        .find(|(_, words)| among(words, &word))
        .map(|(status, _)| status);
    named.or_else(|| {
        yes_or_no(cell).map(|yes| {
            if yes {
                Status::Active
            } else {
                Status::Suspended
            }
        })
    })
}

/// Password hashes in their common notations, whatever column they stand in.
pub fn looks_secret(cell: &str) -> bool {
    let starts = [
        "{ssha",
        "{sha",
        "{md5}",
        "{smd5}",
        "{crypt}",
        "{argon2}",
        "{pbkdf2",
        "$2a$",
        "$2b$",
        "$2y$",
        "$argon2",
        "$6$",
        "$5$",
        "$1$",
        "$y$",
        "$pbkdf2",
        "$scrypt",
        "pbkdf2_",
        "-----begin",
        "rbk_",
    ];
    starts.iter().any(|start| {
        cell.get(..start.len())
            .is_some_and(|head| head.eq_ignore_ascii_case(start))
    })
}

const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Makes a cell inert in a spreadsheet, in a way that [`unescape`] reverses.
pub fn escape(cell: &str) -> String {
    if cell.trim_start_matches('\'').starts_with(FORMULA_STARTS) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

/// Also unwraps `="0042"`, by which exporters keep leading zeros.
pub fn unescape(cell: &str) -> &str {
    let escaped = cell
        .strip_prefix('\'')
        .filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS));
    escaped
        .or_else(|| cell.strip_prefix("=\"")?.strip_suffix('"'))
        .unwrap_or(cell)
}

/// A date's possible readings as `YYYY-MM-DD`, each with the time of day that followed it.
#[derive(Debug, Default, PartialEq)]
pub struct DateReadings {
    pub day_first: Option<String>,
    pub month_first: Option<String>,
}

fn month_number(word: &str) -> Option<u32> {
    let months = [
        "jan ene",
        "feb fev",
        "mar",
        "apr avr abr",
        "may mai",
        "jun juin",
        "jul juil",
        "aug aou ago",
        "sep",
        "oct okt",
        "nov",
        "dec dez dic",
    ];
    let word = search_key(word);
    let at = months
        .iter()
        .position(|starts| starts.split(' ').any(|start| word.starts_with(start)))?;
    (word.len() <= 10 && word.chars().all(char::is_alphabetic)).then_some(at as u32 + 1)
}

pub fn date(cell: &str) -> DateReadings {
    let iso = |year: u32, month: u32, day: u32| {
        let text = format!("{year:04}-{month:02}-{day:02}");
        ((1900..2200).contains(&year) && text.parse::<rolebook_directory::Time>().is_ok())
            .then_some(text)
    };
    let cell = [
        "T00:00:00Z",
        "T00:00:00",
        " 00:00:00",
        " 00:00",
        " 0:00",
        " 12:00:00 AM",
    ]
    .iter()
    .find_map(|midnight| cell.strip_suffix(midnight))
    .unwrap_or(cell);
    let parts: Vec<&str> = cell
        .split(['/', '-', '.', ' ', ','])
        .filter(|part| !part.is_empty() && *part != "de")
        .take(4)
        .collect();
    let [a, b, c] = parts[..] else {
        return DateReadings::default();
    };
    let number = |part: &str| {
        ["st", "nd", "rd", "th", ""]
            .iter()
            .find_map(|suffix| part.strip_suffix(suffix)?.parse::<u32>().ok())
    };
    let certain = match (number(a), number(b), number(c)) {
        (Some(year), Some(month), Some(day)) if a.len() == 4 => iso(year, month, day),
        (Some(day), Some(month), Some(year)) if cell.contains('.') => iso(year, month, day),
        (Some(first), Some(second), Some(year)) => {
            return DateReadings {
                day_first: iso(year, second, first),
                month_first: iso(year, first, second),
            };
        }
        (Some(day), None, Some(year)) => month_number(b).and_then(|month| iso(year, month, day)),
        (None, Some(day), Some(year)) => month_number(a).and_then(|month| iso(year, month, day)),
        _ => None,
    };
    DateReadings {
        day_first: certain.clone(),
        month_first: certain,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
    /// Every cell can be read both ways, and some differently.
    Ambiguous,
}

/// How a column writes its dates, if that is all it holds.
pub fn date_order<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DateOrder> {
    let (mut day_first, mut month_first, mut alike, mut any) = (true, true, true, false);
    for readings in cells.map(date) {
        day_first &= readings.day_first.is_some();
        month_first &= readings.month_first.is_some();
        (alike, any) = (alike && readings.day_first == readings.month_first, true);
        if !day_first && !month_first {
            return None;
        }
    }
    any.then_some(match (day_first, month_first) {
        (true, true) if !alike => DateOrder::Ambiguous,
        (true, _) => DateOrder::DayFirst,
        _ => DateOrder::MonthFirst,
    })
}

impl DateOrder {
    pub fn read(self, cell: &str) -> Option<String> {
        let readings = date(cell);
        match self {
            Self::DayFirst => readings.day_first,
            Self::MonthFirst => readings.month_first,
            Self::Ambiguous
                if readings.day_first.is_some()
                    && readings.month_first.is_some()
                    && readings.day_first != readings.month_first =>
            {
                None
            }
            Self::Ambiguous => readings.day_first.or(readings.month_first),
        }
    }
}

/// Splits at each `separator` that no backslash escapes.
pub fn split_unescaped(text: &str, separator: char) -> Vec<&str> {
    let mut escaped = false;
    let splits = |c: char| {
        let splits = c == separator && !escaped;
        escaped = c == '\\' && !escaped;
        splits
    };
    text.split(splits)
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .collect()
}

pub fn is_dn(cell: &str) -> bool {
    cell.get(..3)
        .is_some_and(|start| start.eq_ignore_ascii_case("cn="))
        && cell.contains(',')
}

/// The values of a distinguished name from its leaf up: `CN=Bell\, Kim,OU=Staff` gives `Bell, Kim`
/// and `Staff`.
pub fn dn_parts(dn: &str) -> Vec<String> {
    let unescape = |value: &str| {
        let (mut bytes, mut rest) = (Vec::new(), value.trim());
        while let Some((plain, escaped)) = rest.split_once('\\') {
            bytes.extend(plain.bytes());
            let hex = escaped
                .get(..2)
                .and_then(|pair| u8::from_str_radix(pair, 16).ok());
            let literal = escaped.chars().next().map_or(0, char::len_utf8);
            bytes.extend(
                hex.map_or_else(|| escaped.as_bytes()[..literal].to_vec(), |byte| vec![byte]),
            );
            rest = &escaped[if hex.is_some() { 2 } else { literal }..];
        }
        bytes.extend(rest.bytes());
        String::from_utf8_lossy(&bytes).into_owned()
    };
    split_unescaped(dn, ',')
        .into_iter()
        .map(|part| unescape(part.split_once('=').map_or(part, |(_, value)| value)))
        .collect()
}

/// A name for each path (leaf first). Where leaves collide, each gets as much of its branch as
/// tells them apart.
pub fn distinct_names<'a>(paths: impl Iterator<Item = &'a Vec<String>>) -> Vec<String> {
    let paths: Vec<&Vec<String>> = paths.collect();
    let name = |path: &[String], depth: usize| match path
        .get(..depth.min(path.len()))
        .and_then(<[String]>::split_first)
    {
        Some((leaf, [])) => leaf.replace('|', "/"),
        Some((leaf, branch)) => format!(
            "{leaf} ({})",
            branch.iter().rev().cloned().collect::<Vec<_>>().join("/")
        )
        .replace('|', "/"),
        None => String::new(),
    };
    let mut depths = vec![1; paths.len()];
    loop {
        let names: Vec<String> = paths
            .iter()
            .zip(&depths)
            .map(|(path, depth)| name(path, *depth))
            .collect();
        let mut uses: HashMap<_, usize> = HashMap::new();
        names
            .iter()
            .for_each(|name| *uses.entry(fold(name)).or_default() += 1);
        let deeper: Vec<usize> = (0..paths.len())
            .filter(|at| uses[&fold(&names[*at])] > 1 && depths[*at] < paths[*at].len().min(16))
            .collect();
        if deeper.is_empty() {
            return names;
        }
        deeper.into_iter().for_each(|at| depths[at] += 1);
    }
}
