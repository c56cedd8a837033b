"""A fit's parameters in the conventions of other programs."""
