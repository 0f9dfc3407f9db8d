"""Training and adapting motion models."""
