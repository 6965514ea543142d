"""From stored plans to result tables, figures and the report."""
