"""Speed, memory and accuracy. Each module prints its figures, and exits with 1 if a target is missed."""

# Before numpy, as in the program: it limits OpenBLAS to one thread.
import compute  # noqa: F401
