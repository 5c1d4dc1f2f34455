"""Turns a value's tree into numbers: `scope` evaluates it, and `posynomial` checks its form."""
