"""The methods that turn a plan into probabilities, one to a file or folder."""
