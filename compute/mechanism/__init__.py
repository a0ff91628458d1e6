"""Focal mechanisms."""
