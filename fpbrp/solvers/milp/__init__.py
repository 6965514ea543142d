"""The MILPs, and HiGHS."""
