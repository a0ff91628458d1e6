"""Speed, memory and accuracy. Each module prints its figures, and exits with 1 if a target is missed."""
