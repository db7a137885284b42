"""A yard that is being worked, and the expected cost of one whose order is partly unknown."""
