"""What stands in an open frame: gears on fixed axes, and the differential."""
