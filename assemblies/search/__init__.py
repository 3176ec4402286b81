"""From a job and its limits to designs that build.

Tooth counts are enumerated in batches and sieved. A forecast picks the most promising for a trial,
in which it is sized and analyzed, and learns from each. Those that are listed are also measured.
"""
