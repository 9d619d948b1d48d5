"""Comparing published numbers and claims with computed ones."""
