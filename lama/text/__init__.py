"""Text as people and their programs write it: encodings, numbers and dates.

Tables and label files share these, so what one of them reads the other reads too.
"""
