"""The papers' experiments. Each returns numbers and draws nothing."""
