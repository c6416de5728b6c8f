"""How a file was read: as a card to show, a layer to map and a settings file to use again."""
