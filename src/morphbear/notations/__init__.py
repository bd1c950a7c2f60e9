"""One reader for each file format. A reader lowers its notation to the engine's structures, and no more."""
