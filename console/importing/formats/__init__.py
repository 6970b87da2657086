"""Files of known formats, each told by its signature and read by its own rules."""
