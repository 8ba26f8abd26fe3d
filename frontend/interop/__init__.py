"""To and from other Python libraries: NLTK and pyDatalog."""
