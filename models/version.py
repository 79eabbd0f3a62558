"""The release number, which results and records carry as provenance."""

__version__ = "0.4.0"
