"""The report: static pages that work offline and can be moved as a folder."""
