"""Pure functions from results to figures, as plain dicts: Plotly's classes take too long to validate."""
