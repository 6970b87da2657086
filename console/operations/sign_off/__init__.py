"""The second person: submissions, restatements, reviews and approvals."""
