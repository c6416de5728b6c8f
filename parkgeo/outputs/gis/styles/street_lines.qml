{% import "gis/styles/symbols.xml" as qgis %}
{% set looks = [
  ("two-way, or not driven", "problem = '' AND direction NOT IN ('along', 'against')", "#9aa5af", 0.25),
  ("one-way", "problem = '' AND direction IN ('along', 'against')", "#0072b2", 0.4),
  ("no direction", "problem = 'no direction'", "#e69f00", 0.8),
  ("no way in or out", "problem = 'no way in or out'", "#7b3294", 0.8),
  ("not connected", "problem = 'not connected'", "#d55e00", 0.8),
] %}
{% call qgis.by_rules(looks | map("batch", 2) | map("first") | list) %}
{% for _, _, color, width in looks %}
{% call qgis.symbol(loop.index0, "line") %}
{{ qgis.layer("SimpleLine", line_color=color, line_width=width) }}
{% endcall %}
{% endfor %}
{% endcall %}
