"""How a meter file was read: as tables to show, a layer to map and a settings file to correct."""
