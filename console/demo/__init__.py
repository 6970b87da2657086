"""The demonstration workspace. All of its data is synthetic."""

ACCOUNTS = ("admin", "operator", "approver")  # Each is named for its role.
PASSWORD = "demo-password"
