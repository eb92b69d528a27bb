//! The usual spellings of yes and no, statuses, dates, lists and distinguished names.

use std::collections::HashMap;

use rolebook_directory::{
    Time,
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
    for (status, words) in spellings {
        if among(words, &word) {
            return Some(status);
        }
    }
    Some(suspended_if(!yes_or_no(cell)?))
}

pub fn suspended_if(blocked: bool) -> Status {
    if blocked {
        Status::Suspended
    } else {
        Status::Active
    }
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
    starts
        .iter()
        .any(|start| starts_with_ignoring_case(cell, start))
}

const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Apostrophes in front do not count, so that escaping can be undone.
fn could_be_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// Makes a cell inert in a spreadsheet, in a way that [`unescape`] reverses.
pub fn escape(cell: &str) -> String {
    if could_be_formula(cell) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

/// Also unwraps `="0042"`, by which exporters keep leading zeros.
pub fn unescape(cell: &str) -> &str {
    if let Some(rest) = cell.strip_prefix('\'')
        && could_be_formula(rest)
    {
        return rest;
    }
    let wrapped = cell
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'));
    wrapped.unwrap_or(cell)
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

/// `None` for a day that does not exist, or a year that no directory deals in.
fn iso(year: u32, month: u32, day: u32) -> Option<String> {
    let text = format!("{year:04}-{month:02}-{day:02}");
    let is_date = (1900..2200).contains(&year) && text.parse::<Time>().is_ok();
    is_date.then_some(text)
}

fn without_midnight(cell: &str) -> &str {
    [
        "T00:00:00Z",
        "T00:00:00",
        " 00:00:00",
        " 00:00",
        " 0:00",
        " 12:00:00 AM",
    ]
    .iter()
    .find_map(|midnight| cell.strip_suffix(midnight))
    .unwrap_or(cell)
}

/// `3` or `3rd`.
fn number(part: &str) -> Option<u32> {
    ["st", "nd", "rd", "th", ""]
        .iter()
        .find_map(|suffix| part.strip_suffix(suffix)?.parse::<u32>().ok())
}

pub fn date(cell: &str) -> DateReadings {
    let cell = without_midnight(cell);
    let parts: Vec<&str> = cell
        .split(['/', '-', '.', ' ', ','])
        .filter(|part| !part.is_empty() && *part != "de")
        .take(4)
        .collect();
    let [a, b, c] = parts[..] else {
        return DateReadings::default();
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
    let mut cells = cells.peekable();
    cells.peek()?;
    // Whether every cell so far can be read that way.
    let (mut day_first, mut month_first) = (true, true);
    let mut alike = true;
    for readings in cells.map(date) {
        day_first &= readings.day_first.is_some();
        month_first &= readings.month_first.is_some();
        alike &= readings.day_first == readings.month_first;
        if !day_first && !month_first {
            return None;
        }
    }
    Some(match (day_first, month_first) {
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
    starts_with_ignoring_case(cell, "cn=") && cell.contains(',')
}

/// The values of a distinguished name from its leaf up: `CN=Bell\, Kim,OU=Staff` gives `Bell, Kim`
/// and `Staff`.
pub fn dn_parts(dn: &str) -> Vec<String> {
    let mut parts = Vec::new();
    for part in split_unescaped(dn, ',') {
        let value = part.split_once('=').map_or(part, |(_, value)| value);
        parts.push(unescape_dn_value(value.trim()));
    }
    parts
}

/// A backslash stands before a byte in hexadecimal, or before a character that means itself.
fn unescape_dn_value(mut rest: &str) -> String {
    let mut bytes: Vec<u8> = Vec::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        if let Some(pair) = escaped.get(..2)
            && let Ok(byte) = u8::from_str_radix(pair, 16)
        {
            bytes.push(byte);
            rest = &escaped[2..];
        } else {
            let length = escaped.chars().next().map_or(0, char::len_utf8);
            bytes.extend_from_slice(&escaped.as_bytes()[..length]);
            rest = &escaped[length..];
        }
    }
    bytes.extend_from_slice(rest.as_bytes());
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A name for each path (leaf first). Where leaves collide, each gets as much of its branch as
/// tells them apart.
pub fn distinct_names<'a>(paths: impl Iterator<Item = &'a Vec<String>>) -> Vec<String> {
    const MAX_DEPTH: usize = 16;

    let paths: Vec<&Vec<String>> = paths.collect();
    let mut depths: Vec<usize> = vec![1; paths.len()];
    loop {
        let mut names: Vec<String> = Vec::with_capacity(paths.len());
        let mut uses: HashMap<_, usize> = HashMap::new();
        for (path, &depth) in paths.iter().zip(&depths) {
            let name = path_name(&path[..depth.min(path.len())]);
            *uses.entry(fold(&name)).or_default() += 1;
            names.push(name);
        }
        let mut deepened = false;
        for (at, name) in names.iter().enumerate() {
            if uses[&fold(name)] > 1 && depths[at] < paths[at].len().min(MAX_DEPTH) {
                depths[at] += 1;
                deepened = true;
            }
        }
        if !deepened {
            return names;
        }
    }
}

/// `Leaf (Outer/Inner)`, without the `|` that separates the items of a list.
fn path_name(path: &[String]) -> String {
    match path {
        [] => String::new(),
        [leaf] => leaf.replace('|', "/"),
        [leaf, branch @ ..] => {
            let branch: Vec<&str> = branch.iter().rev().map(String::as_str).collect();
            format!("{leaf} ({})", branch.join("/")).replace('|', "/")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unescaping_reverses_escaping() {
        for cell in ["plain", "=1+1", "'=1+1", "'quoted", "-5"] {
            assert_eq!(unescape(&escape(cell)), cell);
        }
        assert_eq!(unescape("=\"0042\""), "0042");
    }

    #[test]
    fn a_column_decides_the_order_of_day_and_month() {
        let order = |cells: &[&str]| date_order(cells.iter().copied());
        assert_eq!(order(&["01/02/2027"]), Some(DateOrder::Ambiguous));
        assert_eq!(
            order(&["01/02/2027", "13/02/2027"]),
            Some(DateOrder::DayFirst)
        );
        assert_eq!(
            order(&["01/02/2027", "02/13/2027"]),
            Some(DateOrder::MonthFirst)
        );
        assert_eq!(order(&["01/02/2027", "soon"]), None);
        assert_eq!(order(&[]), None);
    }

    #[test]
    fn reads_the_escapes_in_a_distinguished_name() {
        assert_eq!(
            dn_parts(r"CN=Bell\, Kim,OU=Caf\C3\A9"),
            ["Bell, Kim", "Café"]
        );
    }

    #[test]
    fn names_take_as_much_of_their_branch_as_tells_them_apart() {
        let paths = ["cn=Ops,ou=North,dc=x", "cn=ops,ou=South,dc=x", "cn=HR,dc=x"].map(dn_parts);
        assert_eq!(
            distinct_names(paths.iter()),
            ["Ops (North)", "ops (South)", "HR"]
        );
    }
}
