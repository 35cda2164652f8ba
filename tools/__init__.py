"""Commands for people who work on the course; none of this is in the wheel."""
