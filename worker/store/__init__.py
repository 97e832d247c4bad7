"""The job store in Redis: its keys, records and Lua scripts. `jobs` is the place to start reading."""
