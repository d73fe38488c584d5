"""Variable elimination: a core as a network of small tables, multiplied out two at a time.

The core becomes a `circuit` of conjunctions. Each wire of it is a table, and each event one more.
`planning` searches for a cheap order in which to join them, and knows its cost before
`contraction` does any of the work. `states` says what the tables are indexed by.
"""
