"""From a refused design to the nearest one that works."""
