//! How a permission feeds the built-in project roles.

string_enum! {
    /// The lowest built-in project role that holds a permission.
    Level {
        Viewer = "viewer",
        Editor = "editor",
        Admin = "admin",
    }
}
