"""A terminal's log, played on live yards: to compare the rules, and to teach a new yard."""
