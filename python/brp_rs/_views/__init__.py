"""Ways to show a yard, a plan or a search."""
