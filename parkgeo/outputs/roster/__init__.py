"""The roster of a week: as a page, a spreadsheet, and a page and calendar for each person."""
