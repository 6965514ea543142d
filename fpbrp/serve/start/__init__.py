"""`fpbrp start`: the page that leads from the user's own files to the planner."""
