{% import "gis/styles/symbols.xml" as qgis %}
{# No offset to one side: QGIS would drop most of a line that doubles back on itself. #}
{% set rules, colours = [], [] %}
{% if beats is none %}
{% for route in layer.itertuples() %}
{% set _ = colours.append(palette.route_colour(route.route_id)) %}
{% set _ = rules.append(("Route %d, %s" | format(route.route_id, words.how_often(route.frequency)), "route_id = %d" | format(route.route_id))) %}
{% endfor %}
{% else %}
{% for colour in palette.beat_colours(beats) %}
{% set name = beats.beat_id.iloc[loop.index0] %}
{% set loops = layer.route_id[layer.beat_id == name] | join(", ") or "NULL" %}
{% set _ = rules.append((words.beat(name), "route_id IN (%s)" | format(loops))), colours.append(colour) %}
{% endfor %}
{% endif %}
{% call qgis.by_rules(rules) %}
{% for colour in colours %}
{% set name = loop.index0 %}
{% call qgis.symbol(name, "line") %}
  {{ qgis.layer("SimpleLine", line_color=colour, line_width=0.35, joinstyle="round") }}
  {% call qgis.layer("MarkerLine", interval=22, placement="interval", rotate=1) %}
    {% call qgis.symbol("@%d@1" | format(name), "marker") %}
    {{ qgis.layer("SimpleMarker", name="arrowhead", outline_color="#ffffff", outline_width=0.9, size=2.6) }}
    {{ qgis.layer("SimpleMarker", name="arrowhead", outline_color=colour, outline_width=0.355, size=2.6) }}
    {% endcall %}
  {% endcall %}
{% endcall %}
{% endfor %}
{% endcall %}
