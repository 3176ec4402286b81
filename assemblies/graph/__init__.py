"""A train as plain values: shafts, wheels and meshes, how they move, and what is said of them."""
