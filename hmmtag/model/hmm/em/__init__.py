"""Learning from untagged text. Each way yields a `Progress` for every iteration, from 0."""
