"""This package finds what is not sung or said in song sheets and plays."""
