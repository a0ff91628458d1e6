"""Events and stations from a data centre, through the FDSN's web services."""
