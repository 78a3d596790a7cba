"""The words of documents: web pages, Markdown, SSML, subtitles, lyrics and word processors' files."""
