"""The YAML model file.

One set of tables serves the reader and the writer: `laws.LAWS`, `components.FIELDS`,
`parts.FORMS` and `settings.SETTINGS`. A new law, block or gate is one row in its table.
"""
