"""Dynamic fault trees in the Galileo format, with the meaning that Storm gives them."""
