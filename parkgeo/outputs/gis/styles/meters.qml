{% import "gis/styles/symbols.xml" as qgis %}
{% call qgis.by_rules([("used", "skip_reason IS NULL"), ("skipped", "skip_reason IS NOT NULL")]) %}
{% call qgis.symbol(0, "marker") %}
{{ qgis.layer("SimpleMarker", name="circle", color="#55606b", outline_style="no", size=0.8) }}
{% endcall %}
{% call qgis.symbol(1, "marker") %}
{{ qgis.layer("SimpleMarker", name="cross2", outline_color="#8a939c", outline_width=0.2, size=1.1) }}
{% endcall %}
{% endcall %}
