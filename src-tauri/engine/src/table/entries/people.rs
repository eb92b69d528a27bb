//! The overview, search, people and invitations.

use rolebook_operations::{
    oversight::search,
    people::{invitations, life_cycle, listing, offboarding, person, starting},
};

use crate::{
    accounts,
    auth::{inviting, password_reset},
    erasure,
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op(
            "overview",
            "GET /overview",
            "Show figures, findings and changes over time",
        )
        .query(crate::overview::show),
        op(
            "search: text",
            "GET /search",
            "Find people, groups, bots, projects and roles",
        )
        .org_query(search::search),
        op("user list", "GET /users", "List people").org_query(listing::list),
        op(
            "user show: who",
            "GET /users/{who}",
            "Show a person and their access",
        )
        .org_query(person::show),
        op("user create", "POST /users", "Add a person").command(accounts::create_person),
        op("user update: who", "PATCH /users/{who}", "Edit a person").change(person::update),
        op(
            "user suspend: who",
            "POST /users/{who}/suspend",
            "Block a person for now",
        )
        .change(life_cycle::suspend),
        op(
            "user activate: who",
            "POST /users/{who}/activate",
            "Let a person in",
        )
        .change(life_cycle::activate),
        op(
            "user deactivate: who",
            "POST /users/{who}/deactivate",
            "Mark a person as having left",
        )
        .change(life_cycle::deactivate),
        op(
            "user delete: who",
            "DELETE /users/{who}",
            "Delete a person; they can be restored",
        )
        .change(life_cycle::delete),
        op(
            "user restore: who",
            "POST /users/{who}/restore",
            "Bring a deleted person back",
        )
        .change(life_cycle::restore),
        op(
            "user erase: who",
            "POST /users/{who}/erase",
            "Erase for good the data of a person who was deleted, or removed by an undo",
        )
        .command(erasure::erase_person),
        op(
            "user promote: who",
            "POST /users/{who}/promote",
            "Make a person a superadmin",
        )
        .change(life_cycle::promote),
        op(
            "user demote: who",
            "POST /users/{who}/demote",
            "Take the superadmin flag from a person",
        )
        .change(life_cycle::demote),
        op(
            "user bulk: action people",
            "POST /bulk/users",
            "Change the status of many people at once",
        )
        .change(life_cycle::bulk),
        op(
            "user set-password: who",
            "POST /users/{who}/password",
            "Set a person's password",
        )
        .command(accounts::set_password),
        op(
            "user reset-link: who",
            "POST /users/{who}/reset-link",
            "Make a link with which a person chooses a new password",
        )
        .command(password_reset::reset_link),
        op(
            "user reset-two-factor: who",
            "POST /users/{who}/reset-two-factor",
            "Turn a person's two-factor sign-in off",
        )
        .change(person::reset_two_factor),
        op(
            "user inventory: who",
            "GET /users/{who}/inventory",
            "Show all that a person holds and owns",
        )
        .org_query(offboarding::inventory),
        op(
            "user set-start: who",
            "POST /users/{who}/start",
            "Set or clear the date before which nothing is allowed to a person",
        )
        .change(starting::set_start),
        op(
            "user offboard: who",
            "POST /users/{who}/offboard",
            "See a person off, now or on a date",
        )
        .change(offboarding::offboard),
        op(
            "user cancel-offboarding: who",
            "DELETE /users/{who}/offboard",
            "Cancel a scheduled offboarding",
        )
        .change(offboarding::cancel),
        op(
            "user fields",
            "GET /user-fields",
            "List the fields that people have",
        )
        .org_query(person::field_names),
        op("invite list", "GET /invitations", "List invitations").org_query(invitations::list),
        op(
            "invite create: people",
            "POST /invitations",
            "Invite people",
        )
        .command(inviting::invite),
        op(
            "invite resend: id",
            "POST /invitations/{id}/resend",
            "Replace an invitation by a new one",
        )
        .command(inviting::resend),
        op(
            "invite revoke: id",
            "POST /invitations/{id}/revoke",
            "Revoke an invitation",
        )
        .change(invitations::revoke),
        op(
            "invite redeem",
            "POST /invite/redeem",
            "Set up a new account with an invitation",
        )
        .command(inviting::redeem)
        .public(),
        op(
            "invite accept",
            "POST /invite/accept",
            "Join another organisation with your account",
        )
        .command(inviting::accept)
        .own_account(),
    ]
}
