"""The SQLite workspace: schema, migrations, the audit chain, and all SQL."""
