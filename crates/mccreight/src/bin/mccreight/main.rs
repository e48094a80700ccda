//! The `mccreight` command.

fn main() {}
