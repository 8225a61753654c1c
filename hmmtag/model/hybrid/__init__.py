"""`hybrid`: an HMM multiplied by a window model."""
