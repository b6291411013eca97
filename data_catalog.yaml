# Data sources that a project can name as catalog:NAME.
