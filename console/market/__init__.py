"""Facts about markets: calendars, contracts and their dates, and symbols."""
