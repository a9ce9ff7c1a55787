// Compiles the mesher kernel.
