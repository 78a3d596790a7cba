"""Growing context trees."""
