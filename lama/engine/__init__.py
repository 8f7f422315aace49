"""The search itself: arrays in, no I/O. Private; use the functions of `lama`."""
