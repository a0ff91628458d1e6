"""The briefing for civil protection. Its slides, PDF and message all show one `Briefing`. No Dash here."""
