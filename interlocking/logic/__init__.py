"""Boolean terms, transition tables and the engine that steps them. No railroading here."""
