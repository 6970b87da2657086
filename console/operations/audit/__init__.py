"""Reading and verifying the audit trail, and tracing a level back to its files."""
