"""Reading any language that eSpeak NG speaks, from its description alone."""
