"""The planner's further questions, each a use of the one model."""
