"""The bad day: alerts, disruptions, estimates, overrides and suspensions."""
