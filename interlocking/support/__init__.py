"""Small tools with no railroading in them: names, durations, problems and memory."""
