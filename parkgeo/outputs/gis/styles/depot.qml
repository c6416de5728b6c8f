{% import "gis/styles/symbols.xml" as qgis %}
{% call qgis.by_rules([("depot", "")]) %}
{% call qgis.symbol(0, "marker") %}
{{ qgis.layer("SimpleMarker", name="square", color="#16212b", outline_color="#ffffff", outline_width=0.5, size=4.4) }}
{% endcall %}
{% endcall %}
