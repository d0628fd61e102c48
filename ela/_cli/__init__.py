"""What the commands share. Only they parse arguments, print or exit."""
