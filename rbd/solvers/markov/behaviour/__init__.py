"""What the parts of a group can do next.

A state is a *term*: what is left of the structure once everything that has failed, or no longer
matters, is taken out. Terms carry no names and are built only once, so states that differ only
in which of several like parts has failed are one object.
"""
