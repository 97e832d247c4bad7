"""What can only be settled once all the lists are read."""
