"""Who may do what: accounts, sessions, the clock, and opening and backing up workspaces."""
