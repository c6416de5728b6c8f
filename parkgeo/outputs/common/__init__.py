"""What the outputs share: wording, colours, charts and templates."""
