"""The demonstration workspace. All of its data is synthetic."""
