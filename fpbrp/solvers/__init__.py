"""Methods that choose a plan. They know arrays only: no files, tables or config."""
