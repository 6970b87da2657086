"""What all kinds of request share: making one, and showing its impact."""
