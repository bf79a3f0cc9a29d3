"""How long glpoint takes on llvmpipe, beside piglit and beside drawing alone."""
