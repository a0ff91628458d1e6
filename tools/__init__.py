"""Scripts for those who work on Sismoscopio."""
