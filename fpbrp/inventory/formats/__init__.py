"""A reader for each kind of file. `fpbrp.inventory.read` is the one way in to them."""
