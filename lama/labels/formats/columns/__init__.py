"""What the columns of a delimited label file hold."""
