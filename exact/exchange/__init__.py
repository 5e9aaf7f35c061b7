"""Two messages past the relay, a frame at a time, with no file and no noise of its own."""
