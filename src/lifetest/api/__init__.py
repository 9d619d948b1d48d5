"""The functions that `lifetest` exports, on which the command line is built too."""
