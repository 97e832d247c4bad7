"""More choice never costs more: instances against looser versions of themselves."""
