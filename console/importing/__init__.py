"""File bytes -> sheets -> tables -> typed values, or problems with their cell address."""
