"""Methods that take prox steps along gradients. They run on any `Problem`."""
