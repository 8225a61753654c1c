"""Speed and memory, beside other taggers. Run `make bench`; docs/speed.md has the method."""
