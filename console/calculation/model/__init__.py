"""The terms that all calculation shares: inputs, settings, levels, findings and explanations."""
