"""From sensors to sources: inverse operators, seed maps, and finding sources that interact."""
