"""What every other package uses: typed tables, warnings as data, and words."""
