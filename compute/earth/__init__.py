"""Velocity models, rays and geodesy."""
