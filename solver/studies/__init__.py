"""Policy studies: variations of one instance, each solved with several seeds, and compared."""
