"""Several recordings that are labelled together."""
