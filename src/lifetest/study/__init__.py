"""Studies: their config, cells, seeds and performance measures, and the pipeline's stages."""
