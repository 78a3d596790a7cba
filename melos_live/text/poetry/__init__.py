"""What poems ask of any language: metre, repeated lines, stretched words and bare sounds."""
