"""One module for each command. `rbd NAME` runs the click command `NAME` of the module `NAME`."""
