"""What each project costs and earns year by year, its viability gap, and who pays."""
