"""What people do. The window and the command line both call this, and add no rules."""
