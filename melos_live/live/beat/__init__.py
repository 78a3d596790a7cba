"""The beat that all voices share."""
