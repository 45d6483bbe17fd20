"""Opening hours: reading them, and what they mean on a date."""
