//! Answers the benchmark's questions with Cedar: the counterpart of `tests/src/bin/time-decisions.rs`.
//!
//! Arguments: the company's CSV file, and a file of questions, one `email project action` to a line.

use std::{
    collections::{HashMap, HashSet},
    error::Error,
    fs,
    time::Instant,
};

use cedar_policy::{
    Authorizer, Context, Decision, Entities, Entity, EntityId, EntityTypeName, EntityUid,
    PolicySet, Request, RestrictedExpression,
};

/// Each role inherits the one before it.
const ROLES: [&str; 3] = ["project_viewer", "project_editor", "project_admin"];
const POLICIES: &str = r#"
    permit (principal, action == Action::"read", resource) when { principal.active && principal in resource.project_viewer };
    permit (principal, action == Action::"contribute", resource) when { principal.active && principal in resource.project_editor };
    permit (principal, action == Action::"update", resource) when { principal.active && principal in resource.project_admin };
"#;
const ROUNDS: usize = 5;

fn uid(kind: &EntityTypeName, id: &str) -> EntityUid {
    EntityUid::from_type_name_and_id(kind.clone(), EntityId::new(id))
}

fn company(csv: &str) -> Result<Entities, Box<dyn Error>> {
    let (user, role, project) = ("User".parse()?, "Role".parse()?, "Project".parse()?);
    let (mut entities, mut slugs) = (Vec::new(), HashSet::new());
    for line in csv.lines().skip(1) {
        let [email, _, status, .., access] = line.split(',').collect::<Vec<_>>()[..] else {
            return Err(line.into());
        };
        slugs.extend(
            access
                .split('|')
                .filter_map(|entry| Some(entry.split_once('@')?.1)),
        );
        let active = HashMap::from([(
            "active".to_owned(),
            RestrictedExpression::new_bool(status == "active"),
        )]);
        entities.push(Entity::new(
            uid(&user, email),
            active,
            access.split('|').map(|held| uid(&role, held)).collect(),
        )?);
    }
    for slug in slugs {
        let roles = ROLES.map(|name| uid(&role, &format!("{name}@{slug}")));
        for (at, role) in roles.iter().enumerate() {
            entities.push(Entity::new_no_attrs(
                role.clone(),
                roles[at.saturating_sub(1)..at].iter().cloned().collect(),
            ));
        }
        let attributes = ROLES
            .map(str::to_owned)
            .into_iter()
            .zip(roles.map(RestrictedExpression::new_entity_uid));
        entities.push(Entity::new(
            uid(&project, slug),
            attributes.collect(),
            HashSet::new(),
        )?);
    }
    Ok(Entities::from_entities(entities, None)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, csv, questions] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("Use scripts/bench.".into());
    };
    let entities = company(&fs::read_to_string(csv)?)?;
    let (policies, authorizer) = (POLICIES.parse::<PolicySet>()?, Authorizer::new());
    let (user, action, project) = ("User".parse()?, "Action".parse()?, "Project".parse()?);
    let questions = fs::read_to_string(questions)?;
    let questions: Vec<[&str; 3]> = questions
        .lines()
        .filter_map(|line| line.split(' ').collect::<Vec<_>>().try_into().ok())
        .collect();

    let (mut answers, mut seconds) = (String::new(), Vec::new());
    for _ in 0..ROUNDS {
        answers.clear();
        let start = Instant::now();
        for [email, slug, deed] in &questions {
            let request = Request::new(
                uid(&user, email),
                uid(&action, deed),
                uid(&project, slug),
                Context::empty(),
                None,
            )?;
            let allowed = authorizer
                .is_authorized(&request, &policies, &entities)
                .decision()
                == Decision::Allow;
            answers.push(if allowed { 'y' } else { 'n' });
        }
        seconds.push(start.elapsed().as_secs_f64() / questions.len() as f64);
    }
    println!(r#"{{"seconds": {seconds:?}, "answers": "{answers}"}}"#);
    Ok(())
}
