"""Where a table's rows come from: text, workbooks, data frames and JSON."""
