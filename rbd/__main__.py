"""`python -m rbd`."""

from rbd.cli import script

if __name__ == "__main__":
    script()
