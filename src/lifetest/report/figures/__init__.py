"""Figures: views of the result files, in one style."""
