"""This package finds the words in speech, with OpenAI's Whisper run by CTranslate2."""
