"""Ground motion: simulated, for a scenario, and as the rate at which it is exceeded."""
