"""Work from examples: the public functions, and how they read recordings and places."""
