//! Putting people and groups into groups, and taking them out.

use super::Draft;
use crate::{
    Id, Result,
    records::{Giver, Givers, Group},
};

impl Draft<'_> {
    /// `member` is a person or a group.
    pub fn give_place(&mut self, group: &Group, member: Id, giver: Giver) -> Result<()> {
        let givers = match self.givers_of_place(group, member) {
            Some(givers) if givers.contains(giver) => return Ok(()),
            Some(givers) => givers.clone().with(giver),
            None => Givers::only(giver),
        };
        self.put_place(group, member, givers)
    }

    /// The member stays if another giver has put them there too.
    pub fn withdraw_place(&mut self, group: &Group, member: Id, giver: Giver) -> Result<()> {
        let Some(givers) = self.givers_of_place(group, member) else {
            return Ok(());
        };
        match givers.clone().without(giver) {
            Some(others) => self.put_place(group, member, others)?,
            None => self.remove_place(group, member),
        }
        Ok(())
    }

    /// Whoever put them there.
    pub fn remove_place(&mut self, group: &Group, member: Id) {
        if let Some(tenant) = self.after.tenant(group.org_id)
            && let Some(place) = tenant.stored_place(group.id, member)
        {
            self.remove(place);
        }
    }

    fn givers_of_place(&self, group: &Group, member: Id) -> Option<&Givers> {
        self.after
            .tenant(group.org_id)?
            .givers_of_place(group.id, member)
    }

    fn put_place(&mut self, group: &Group, member: Id, givers: Givers) -> Result<()> {
        match self.after.tenant(group.org_id) {
            Some(tenant) => self.put(tenant.place(group.id, member, givers)),
            None => Ok(()),
        }
    }
}
