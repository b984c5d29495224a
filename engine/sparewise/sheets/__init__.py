"""What each sheet, column and setting is. Nothing here reads or writes."""
