"""What each report says, as the blocks of `document` or as data. Nothing here knows a file format."""
