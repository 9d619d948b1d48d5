"""Objectives, priors, posteriors, losses, intervals, and the estimators built on them."""
