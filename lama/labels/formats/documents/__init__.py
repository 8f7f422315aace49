"""Label files with a structure of their own: JSON, XML, TextGrids and subtitles."""
