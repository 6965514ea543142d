"""A first config for the user's own files, for `fpbrp init --from` and `fpbrp start`."""
