"""What an index stands on at one moment: its definition, inputs, calendars and decisions."""
