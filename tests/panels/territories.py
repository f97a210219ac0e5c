"""A territory never changes, so each is loaded once for all the tests of panels."""

from functools import cache

from ctc import load_plant

territory_of = cache(load_plant)
