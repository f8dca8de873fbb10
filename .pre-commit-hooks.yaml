- id: bluejay
  name: bluejay check
  description: Find type errors in Bluejay programs, with the input that causes each.
  entry: bluejay check
  language: python
  files: \.bjy$
  # One command spreads the files over the cores itself.
  require_serial: true
