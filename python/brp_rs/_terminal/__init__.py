"""What a terminal needs beyond the solver: its exports, their profiles, and work lists."""
