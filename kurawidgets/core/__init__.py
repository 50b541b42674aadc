"""The model, its simulation and its certificates. Nothing here imports UI or plotting code."""
