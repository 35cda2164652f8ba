"""From epochs to measures of coupling, one frequency at a time."""
