"""Results as JSON, CSV, JUnit, Markdown and terminal text. Any process."""
