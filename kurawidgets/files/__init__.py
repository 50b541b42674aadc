"""Reads networks from files. `Network.save` writes them."""

from ._read import read_network

__all__ = ["read_network"]
