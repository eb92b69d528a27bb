//! Reading one cell as what its column holds.

use rolebook_directory::{records::Status, text::fold};
use rolebook_operations::reconcile::import::RowAccess;

use crate::{
    aliases,
    values::{self, suspended_if},
};

/// Why a cell ends the reading of its row.
pub enum CellFault {
    NotAPerson,
    /// What the cell should have been.
    Expected(&'static str),
}

/// `mailto:ana@example.org` and `Ana <ana@example.org>` are both the address alone.
pub fn bare_address(cell: &str) -> &str {
    if let Some(rest) = cell.strip_suffix('>')
        && let Some((name, address)) = rest.rsplit_once('<')
        && !name.contains('@')
    {
        return address;
    }
    cell.strip_prefix("mailto:").unwrap_or(cell)
}

/// Refuses what a spreadsheet makes of a long number: `4.75551E+11`.
pub fn unrounded(cell: &str) -> Result<String, CellFault> {
    if let Some((digits, power)) = cell.split_once("E+")
        && digits.replace(',', ".").parse::<f64>().is_ok()
        && power.parse::<u8>().is_ok()
    {
        return Err(CellFault::Expected(
            "the whole number: a spreadsheet has rounded it",
        ));
    }
    Ok(cell.to_owned())
}

pub fn flag(cell: &str) -> Result<bool, CellFault> {
    values::yes_or_no(cell).ok_or(CellFault::Expected("yes or no"))
}

pub fn status(cell: &str, expected: &'static str) -> Result<Status, CellFault> {
    values::status(cell).ok_or(CellFault::Expected(expected))
}

/// The role that Slack's "status" names; `None` for a plain member.
pub fn slack_role(cell: &str) -> Result<Option<&str>, CellFault> {
    let key = aliases::key(cell);
    let is_role = key.ends_with("admin") || key.ends_with("owner") || key.ends_with("guest");
    match key.as_str() {
        "bot" => Err(CellFault::NotAPerson),
        "member" | "fullmember" => Ok(None),
        _ if is_role => Ok(Some(cell)),
        _ => Err(CellFault::Expected("a known status")),
    }
}

/// Reads Active Directory's `userAccountControl`.
pub fn account_control_status(cell: &str) -> Result<Status, CellFault> {
    const DISABLED: u32 = 2;
    const TRUST_WORKSTATION_OR_SERVER: u32 = 0x800 | 0x1000 | 0x2000;

    let Ok(flags) = cell.parse::<u32>() else {
        return Err(CellFault::Expected("a number"));
    };
    if flags & TRUST_WORKSTATION_OR_SERVER != 0 {
        return Err(CellFault::NotAPerson);
    }
    Ok(suspended_if(flags & DISABLED != 0))
}

pub fn require_person_class(cell: &str) -> Result<(), CellFault> {
    let class = fold(cell);
    let is_person = class.contains("user") || class.contains("person");
    if class.contains("computer") || !is_person {
        return Err(CellFault::NotAPerson);
    }
    Ok(())
}

/// `role`, `role@project`, and either followed by ` until TIME`.
pub fn access_entry(entry: &str) -> Option<RowAccess> {
    let (grant, until) = match entry.split_once(" until ") {
        Some((grant, until)) => (grant, Some(until.parse().ok()?)),
        None => (entry, None),
    };
    let (role, project) = match grant.split_once('@') {
        Some((role, project)) => (role.trim(), Some(project.trim())),
        None => (grant.trim(), None),
    };
    if role.is_empty() || project.is_some_and(|project| project.is_empty() || project.contains('@'))
    {
        return None;
    }
    Some(RowAccess {
        role: role.to_owned(),
        project: project.map(str::to_owned),
        everywhere: project.is_none(),
        until,
    })
}
