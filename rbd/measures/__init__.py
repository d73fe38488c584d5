"""The questions that users ask of a solved system."""
