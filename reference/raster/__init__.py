"""The pixels that the specifications allow of a scene. Any process."""
