//! A file knows groups by name. Its source remembers which it made, so an admin may rename them.

use foldhash::HashMap;
use rolebook_directory::{Draft, Result, View, records::Source, text::fold};

use super::PeopleFile;

/// Writes each of the source's groups as it is called now.
pub(super) fn follow_renames(view: &View, source: &Source, file: &mut PeopleFile) {
    let mut renamed = HashMap::default();
    for (name, id) in &source.choices.groups {
        if let Some(group) = view.tenant.groups.get(*id)
            && group.name != name
        {
            renamed.insert(fold(name), &group.name);
        }
    }
    if renamed.is_empty() {
        return;
    }
    let in_rows = file.rows.iter_mut().flat_map(|row| &mut row.groups);
    let nested = file
        .nesting
        .iter_mut()
        .flat_map(|(inner, outer)| [inner, outer]);
    for name in in_rows.chain(&mut file.groups).chain(nested) {
        if let Some(present) = renamed.get(&fold(name)) {
            *name = present.to_string();
        }
    }
}

pub(super) fn remember(draft: &mut Draft, source: &Source, created: &[String]) -> Result<()> {
    if created.is_empty() {
        return Ok(());
    }
    let groups = &draft.tenant()?.groups;
    let mut source = source.clone();
    source.choices.groups.retain(|_, id| groups.contains(*id));
    for name in created {
        source
            .choices
            .groups
            .extend(groups.named(name).map(|group| (name.clone(), group.id)));
    }
    draft.put(source)
}
