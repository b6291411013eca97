"""WAsP's climate, resource and map formats."""
