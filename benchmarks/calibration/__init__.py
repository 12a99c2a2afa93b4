"""Error rates and power by simulation. The tests run small versions of the same studies."""
