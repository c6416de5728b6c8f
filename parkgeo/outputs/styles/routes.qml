{% import "styles/symbols.xml" as qgis %}
{% set rules = [] %}
{% for route in layer.itertuples() %}
{% set _ = rules.append(("Route %d, %s" | format(route.route_id, words.how_often(route.frequency)), "route_id = %d" | format(route.route_id))) %}
{% endfor %}
{% call qgis.by_rules(rules) %}
{% for route in layer.itertuples() %}
{% set colour, name = palette.route_colour(route.route_id), loop.index0 %}
{% call qgis.symbol(name, "line") %}
  {{ qgis.layer("SimpleLine", line_color=colour, line_width=0.3, offset=1.1, joinstyle="round") }}
  {% call qgis.layer("MarkerLine", interval=18, offset=1.1, placement="interval", rotate=1) %}
    {% call qgis.symbol("@%d@1" | format(name), "marker") %}
    {{ qgis.layer("SimpleMarker", name="filled_arrowhead", color=colour, outline_style="no", size=2.8) }}
    {% endcall %}
  {% endcall %}
{% endcall %}
{% endfor %}
{% endcall %}
