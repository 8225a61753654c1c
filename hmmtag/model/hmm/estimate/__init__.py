"""From counts to an HMM's tables."""
