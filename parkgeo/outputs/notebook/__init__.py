"""What a notebook shows of a plan: its summary, and a Folium map to add to."""
