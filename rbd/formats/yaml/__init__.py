"""The YAML model file.

One set of tables serves the reader and the writer: `laws.LAWS`, `components.FIELDS`,
`parts.FORMS`, `rules.RULES` and `settings.SETTINGS`; the JSON Schema is made from them too. A new
law, block, gate or rule is one row in its table.
"""
