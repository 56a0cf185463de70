"""Groups the projects into tender lots, and gives each lot its totals, outline and bill."""
