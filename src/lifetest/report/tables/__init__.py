"""Tables: layouts as data, a few general builders, and the formats they are written in."""
