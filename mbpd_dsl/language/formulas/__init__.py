"""A value's tree to numbers: `scope` evaluates it, and `posynomial` checks its form."""
