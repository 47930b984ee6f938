"""An answer key for each lesson. Saved notebooks use these names, so they never change."""
