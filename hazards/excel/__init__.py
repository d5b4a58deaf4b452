"""Cards as spreadsheets, in and out. Nothing here touches the database or imports Django."""
