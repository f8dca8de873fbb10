"""The engines that show that no run reaches an error."""
