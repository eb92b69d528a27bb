//! Who plays which part in the demo, each by their number among the staff.

use super::staff::employee;
pub const OWNER: usize = 0;
pub const ADMIN: usize = 4;
pub const SITE_LEAD: usize = 6;
pub const EDITOR: usize = 2;
pub const VIEWER: usize = 12;
pub const HELP_DESK: usize = 5;
pub const TECHNICIAN: usize = 1;
pub const APPROVER: usize = 7;
pub const AUDITOR: usize = 17;
const MEMBER: usize = 27;
pub const IMPORTED: usize = 170;

/// Each role that the demo can be seen as, with the address of someone who holds it.
pub fn personas() -> Vec<(&'static str, String)> {
    let cast = [
        ("Owner", OWNER),
        ("Account Admin", ADMIN),
        ("Project Admin", SITE_LEAD),
        ("Project Editor", EDITOR),
        ("Project Viewer", VIEWER),
        ("Help Desk", HELP_DESK),
        ("Field Technician", TECHNICIAN),
        ("Expense Approver", APPROVER),
        ("Auditor", AUDITOR),
        ("Member", MEMBER),
    ];
    cast.into_iter()
        .map(|(role, number)| (role, employee(number).email))
        .collect()
}

pub fn who(number: usize) -> String {
    employee(number).email
}
