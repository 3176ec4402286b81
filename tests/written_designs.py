"""Design files as people write them: the examples, and some that are awkward to spell."""

from helpers import EXAMPLES

FILES = {path.stem: path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*.toml"))}
AWKWARD = {
    "units": 'kind = "pair"\nteeth = [12, 24]\nwidth = "1/2 in"\nbore = ["0.25in", "8mm"]',
    "whole_lists": 'kind = "stepped"\nsun = 18\nplanet = [36, 18]\nplanet_shift = [0, 0]',
    "negative": "sun = 20\nplanet = 22\nsun_shift = -0.2\nhelix = -15\nherringbone = false",
    "name": 'sun = 20\nplanet = 22\nname = "[a] \\"b\\" $(c) \'d\' `e`; --f_g"',
    "quoted_name": 'sun = 20\nplanet = 22\nname = "\\"x\\""',
    "numbers_as_names": 'sun = 20\nplanet = 22\nname = "1e3"\nbearing = { planet = "623" }',
    "clutch": 'sun = 20\nplanet = 22\njoin = [["sun", "ring"]]\nhold = []',
    "by_mesh": 'sun = 20\nplanet = 22\nface_load_factor = { "sun/planet" = 1.3 }',
    "bed": "format = 1\nsun = 20\nplanet = 22\nbed = [250, 210]",
    "spelled": 'Kind = "Bevel Pair"\nTeeth = "20 40"\nShaftAngle = 60\nhardware = false',
    "material": 'sun = 20\nplanet = 22\nmaterial = "peek"\nmaterials.peek.base = "pom"',
}
