{% import "gis/styles/symbols.xml" as qgis %}
{% set skips = layer["skip_reason"].value_counts() %}
{% set colours = ["#d55e00", "#7b3294", "#e69f00", "#1a1a1a", "#cc79a7", "#009e73"] %}
{% set rules = [("used (%d)" | format(layer | length - skips.sum()), "skip_reason IS NULL")] %}
{% for reason, count in skips.items() %}
{% set _ = rules.append(("%s (%d)" | format(reason, count), "skip_reason = '%s'" | format(reason | replace("'", "''")))) %}
{% endfor %}
{% call qgis.by_rules(rules) %}
{% call qgis.symbol(0, "marker") %}
{{ qgis.layer("SimpleMarker", name="circle", color="#0072b2", outline_style="no", size=1.4) }}
{% endcall %}
{% for reason in skips.index %}
{% call qgis.symbol(loop.index, "marker") %}
{{ qgis.layer("SimpleMarker", name="cross2", outline_color=loop.cycle(*colours), outline_width=0.4, size=1.8) }}
{% endcall %}
{% endfor %}
{% endcall %}
