"""The files of Bloomberg, LSEG and Databento."""
