"""Plans texts and plays shows without a clock, for `plan` and `render`."""
