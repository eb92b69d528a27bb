//! The demo company's made-up people and places. The same every time.

use rolebook_directory::text::{search_key, words};

const FIRST: &str = "Ana Arjun Astrid Bao Beatriz Callum Chiara Dalia Diego Efua Emil Farah Felix \
                     Greta Hamza Hye-jin Idris Inés Jonas Katya Kenji Lena Lucas Malik Marta \
                     Mirela Nadia Niko Noor Oskar Paloma Rafael Renée Sanna Siobhán Tariq Tomáš \
                     Uma Viktor Yara Zoë";
const LAST: &str = "Abara Almeida Bergström Bianchi Castillo Chaudhry Dahl Demir Dubois Eriksen \
                    Farouk Fischer Gallagher Haddad Horvat Ibáñez Jansen Kaplan Kowalczyk Laine \
                    Lindqvist Mensah Moreau Müller Nakamura Novák Okafor Østby Petrov Quinn \
                    Rahman Rossi Santos Sato Tran Uçar Varga Vos Walsh Weiß Yilmaz Zhang Zielinski";

pub const DOMAIN: &str = "fernhill.example";
pub const REGIONS: [&str; 4] = ["north", "south", "east", "west"];

/// Each department with a job title, in proportion to its size.
const JOBS: [(&str, &str); 10] = [
    ("Engineering", "Firmware engineer"),
    ("Field Service", "Field technician"),
    ("Operations", "Site operator"),
    ("Sales", "Account executive"),
    ("Engineering", "Platform engineer"),
    ("Support", "Support specialist"),
    ("Operations", "Shift lead"),
    ("Finance", "Accountant"),
    ("Field Service", "Installer"),
    ("Research", "Data scientist"),
];

pub const SITES: [&str; 12] = [
    "Berlin",
    "Oslo",
    "Lisbon",
    "Rotterdam",
    "Gdańsk",
    "Lyon",
    "Turin",
    "Dublin",
    "Tallinn",
    "Valencia",
    "Test Lab",
    "Hamburg Pilot",
];

pub fn slug(site: usize) -> String {
    words(&search_key(SITES[site % SITES.len()]), "-")
}

pub struct Employee {
    pub name: String,
    pub username: String,
    pub email: String,
    pub department: &'static str,
    pub title: &'static str,
    pub region: &'static str,
    pub phone: String,
}

fn nth_name(names: &'static str, nth: usize) -> &'static str {
    names
        .split_whitespace()
        .cycle()
        .nth(nth)
        .unwrap_or_default()
}

pub fn employee(number: usize) -> Employee {
    // The lists' lengths have no common factor, so no pair of names repeats.
    let first = nth_name(FIRST, number * 7);
    let last = nth_name(LAST, number * 5);
    let name = format!("{first} {last}");
    let username = words(&search_key(&name), ".");
    let (department, title) = JOBS[number % JOBS.len()];
    // Numbers from the range that the UK keeps for fiction.
    let phone = format!("+44 7700 900{:03}", number * 37 % 1000);
    Employee {
        email: format!("{username}@{DOMAIN}"),
        name,
        username,
        department,
        title,
        region: REGIONS[number / 3 % REGIONS.len()],
        phone,
    }
}

/// The people that the company had before Rolebook, as the file that they are imported from.
pub fn as_csv(numbers: std::ops::Range<usize>) -> String {
    let mut file =
        "email,username,name,phone,department,job_title,region,groups,access\n".to_owned();
    for number in numbers {
        let Employee {
            name,
            username,
            email,
            department,
            title,
            region,
            phone,
        } = employee(number);
        let access = access_cell(number, department);
        file.push_str(&format!(
            "{email},{username},{name},{phone},{department},{title},{region},{department}|Staff,\
             {access}\n"
        ));
    }
    file
}

/// One role on a few sites. The founder, Finance and Sales have none.
fn access_cell(number: usize, department: &str) -> String {
    if number == 0 || matches!(department, "Finance" | "Sales") {
        return String::new();
    }
    let role = if department == "Field Service" {
        "field_technician"
    } else if number.is_multiple_of(3) {
        "project_viewer"
    } else {
        "project_editor"
    };
    let site_count: usize = [1, 2, 1, 3, 1, 2, 6][number % 7];
    let mut grants = Vec::new();
    for nth in 0..site_count {
        grants.push(format!("{role}@{}", slug(number * 5 + nth * 7)));
    }
    grants.join("|")
}
