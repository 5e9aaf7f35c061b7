"""Two files past the relay: the stations, and the envelope that a file travels in."""
