"""Signals whose true coupling is known, because we made them."""
