"""What `serve` keeps alive: child processes, the embedded store and the background chores."""
