"""Other views of a recording than its search: methods compared, and a summary by segment."""
